// Checks the number of `@null` against the type that stores it.
import { bigRangeOf } from "../../runtime/layout/counts.js";
import type { FloatType } from "../../runtime/layout/layout.js";
import { type Sentinel, spellSentinel } from "../../runtime/layout/nulls.js";
import { FLOATS } from "../../runtime/layout/scalars.js";
import { type Shape, spell, storedNumberOf } from "../../runtime/layout/shape.js";
import { problems } from "../diagnostics/catalogue.js";
import type { Value } from "../syntax/tree.js";
import { evaluate, isWord } from "./constants.js";
import { spellsExactly } from "./defaults.js";
import type { Scope } from "./model.js";

const WHAT = "the stored number of `@null`";
const USE_PRESENCE_BYTE = "Remove `@null`, and a byte before the value says null.";

export function sentinelNamed(value: Value, shape: Shape, scope: Scope): Sentinel | undefined {
  if (shape.kind === "float") return floatSentinel(value, shape, scope);
  const hint = freeNumberHint(shape);
  if (!isWord(value, "nan")) return evaluate(value, WHAT, scope, hint);
  return scope.reporter.report(
    value.span,
    problems.notAllowed(WHAT, "an integer", value.span, hint),
  );
}

function floatSentinel(value: Value, type: FloatType, scope: Scope): number | undefined {
  if (isWord(value, "nan")) return NaN;
  const { kind, text, span } = value;
  const digits =
    kind === "fraction" || text === "-0"
      ? text
      : evaluate(value, WHAT, scope, "Write a finite number, or `@null(nan)`.")?.toString();
  if (digits === undefined) return undefined;
  const held = FLOATS[type.bits].round(Number(digits));
  if (spellsExactly(digits, held)) return held;
  const hint = `Write \`@null(${spellSentinel(Number.isFinite(held) ? held : NaN)})\`.`;
  const reason = `${spell(type)} would make it ${held}`;
  return scope.reporter.report(span, problems.conflictingAttribute("null", reason, hint));
}

/** Says why a type that is no float cannot have this sentinel, if it cannot. */
export function sentinelConflict(
  sentinel: bigint,
  shape: Shape,
): { reason: string; hint: string } | undefined {
  const stored = storedNumberOf(shape);
  const because = (reason: string): { reason: string; hint: string } => ({
    reason,
    hint: freeNumberHint(shape),
  });
  if (stored?.kind !== "integer") return because("`comp3` has no number to spare for null");
  const [min, max] = bigRangeOf(stored);
  if (sentinel < min || sentinel > max)
    return because(`${spell(stored)} does not hold ${sentinel}`);
  const members = shape.kind === "enum" && !shape.definition.open ? shape.definition.members : [];
  const owner = members.find(({ number }) => BigInt(number) === sentinel);
  return owner && because(`${sentinel} is the number of \`${owner.name}\``);
}

function freeNumberHint(shape: Shape): string {
  const stored = storedNumberOf(shape);
  if (stored?.kind !== "integer") return USE_PRESENCE_BYTE;
  const [min, max] = bigRangeOf(stored);
  const members = shape.kind === "enum" ? shape.definition.members : [];
  const taken = new Set(members.map(({ number }) => BigInt(number)));
  let free = max;
  while (taken.has(free)) free--;
  if (free < min) return USE_PRESENCE_BYTE;
  return `Write a number that the stored ${spell(stored)} holds and no value needs, such as \`@null(${free})\`.`;
}
