// This module writes the constant `CODEC` of a record or a union. Its class is `support/Codec.java`.
import { usesExtendedTypes } from "../../../runtime/layout/extended.js";
import { rootHasTail, type RootShape, typesWithin } from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import type { ClassContext } from "./context.js";
import { ownMethod } from "./entry-points.js";
import { className, TAIL } from "./names.js";
import { quote } from "./syntax.js";

const UNITS_PER_LINE = 80;
/** The lines that `+` joins are one constant, which has at most 65,535 bytes. */
const LINES_PER_CONSTANT = 250;

/** `fieldNames` are the class's own, to which the constant's name gives way. */
export function codecConstant(
  context: ClassContext,
  root: RootShape,
  fieldNames: readonly string[],
  addOlder: string | undefined,
): Lines {
  const type = className(root);
  const withTail = rootHasTail(root);
  const codec = `${context.wire.codecClass()}<${type}>`;
  const taken = new Set([...fieldNames, ...typesWithin([root]).map(className)]);
  let name = "CODEC";
  while (taken.has(name)) name += "_";

  const isRecord = root.kind === "record";
  const place = `buffer, at${withTail ? `, ${TAIL}` : ""}`;
  const read = withTail ? ownMethod(root, "read") : "read";
  const reader = `(buffer, at, ${TAIL}) -> ${read}(${place}${isRecord ? `, new ${type}()` : ""})`;
  const steps = [
    `new ${codec}(${quote(root.name)}, VERSION, FINGERPRINT, SIZE, ${withTail}, ${reader})`,
    ...(withTail ? [] : writingStep(context, root)),
  ];
  const chain = steps.join("\n");
  return [
    "/** For a record file, and for the bytes of older versions. */",
    `${isRecord ? "public static final " : ""}${codec} ${name} =`,
    [`${addOlder ? `${addOlder}(${chain})` : chain};`.split("\n")],
  ];
}

function writingStep({ module }: ClassContext, root: RootShape): string[] {
  const layout = JSON.stringify(module.table.layoutOf(root, module.version));
  const parts = layout.match(new RegExp(`[^]{1,${UNITS_PER_LINE}}`, "g"))!;
  const literals = parts.map((part, index) => {
    const next = index + 1;
    const end = next === parts.length ? ")" : next % LINES_PER_CONSTANT === 0 ? "," : " +";
    return `        ${quote(part)}${end}`;
  });
  const facts = `${root.alignment ?? 1}, ${usesExtendedTypes([root])}`;
  return [`.writing(${className(root)}::serialize, ${facts},`, ...literals];
}
