// A type with the attributes that give its bytes their meaning, for messages and reports.
import { isCounted } from "./counts.js";
import { sentinelOptionalIn } from "./defaults.js";
import { sentinelOf, spellSentinel } from "./nulls.js";
import { spellWidth } from "./scalars.js";
import { innermost, isText, type Shape, spell } from "./shape.js";

/** Gives `@encoding`, `@stored` and `@null`, which decide the values that a type holds. */
export function rangeAttributes(type: Shape): string[] {
  const scalar = innermost(type);
  const stored = isCounted(scalar) && scalar.stored;
  const optional = sentinelOptionalIn(type);
  return [
    ...(isText(scalar) && scalar.encoding ? [`@encoding(${scalar.encoding})`] : []),
    ...(stored ? [`@stored(${stored === "comp3" ? stored : spellWidth(stored)})`] : []),
    ...(optional ? [`@null(${spellSentinel(sentinelOf(optional)!)})`] : []),
  ];
}

export function spellInFull(type: Shape): string {
  return [spell(type), ...rangeAttributes(type)].join(" ");
}
