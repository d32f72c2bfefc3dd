// This module measures the content that a value puts in the tail. Writing measures first, so that a
// short buffer stays untouched. Every sum is a long, and is checked before it could overflow.
import {
  type ElementsShape,
  hasTail,
  type RecordShape,
  type Shape,
} from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import type { ClassContext } from "./context.js";
import { loop, NO_PATH, within } from "./error-paths.js";
import type { Place } from "./integers.js";
import { BYTE_COUNT, className } from "./names.js";
import { chunks, FIELDS_PER_METHOD } from "./parts.js";
import { block, quote, returnChain } from "./syntax.js";
import { measureTailText } from "./text.js";
import { javaType } from "./types.js";
import { countElements, elementsSize, methodOf } from "./values.js";

type Label = Pick<Place, "path" | "noun">;

/** Returns an expression for the bytes of content in `value`, whose type holds a pointer. */
export function measure(context: ClassContext, shape: Shape, label: Label, value: string): string {
  const { wire } = context;
  const { path, noun } = label;
  const method = (body: Lines): string =>
    `${context.addMethod("long", "measure", noun, `${javaType(shape)} value`, body)}(${value})`;
  if (shape.kind === "optional") {
    return `(${value} == null ? 0 : ${measure(context, shape.value, label, value)})`;
  }
  if (shape.kind === "record" || shape.kind === "union") {
    const callee = methodOf(shape.definition, "measure");
    if (path === NO_PATH) return `${callee}(${value})`;
    return method(within(wire, path, [`return ${callee}(value);`]));
  }
  if ("element" in shape) return method(measureElements(context, shape, label));
  const size =
    shape.kind === "tailString"
      ? measureTailText(wire, shape, value, path)
      : `${wire.call("required", value, path)}.length`;
  return wire.call("checkTailSize", size, path);
}

function measureElements(
  context: ClassContext,
  shape: ElementsShape,
  { path, noun }: Label,
): Lines {
  const { wire } = context;
  const { element } = shape;
  const count = countElements(wire, shape, path);
  const own =
    shape.kind === "tailList" ? wire.call("checkTailSize", elementsSize(element), path) : "0";
  if (!hasTail(element)) return [count, `return ${own};`];
  const item = measure(context, element, { path: NO_PATH, noun: `${noun} item` }, "value[i]");
  const sum = wire.call("checkTailSize", `${BYTE_COUNT} + ${item}`, NO_PATH);
  return [
    count,
    `long ${BYTE_COUNT} = ${own};`,
    ...loop(wire, path, `${BYTE_COUNT} = ${sum};`, element),
    `return ${BYTE_COUNT};`,
  ];
}

/** Returns a record's method `measure`. */
export function measureRecord(
  context: ClassContext,
  record: RecordShape,
  fields: readonly (Label & { readonly id: string; readonly type: Shape })[],
): Lines {
  const parameter = `${className(record)} value`;
  const sizes = fields
    .filter(({ type }) => hasTail(type))
    .map((field) => measure(context, field.type, field, `value.${field.id}`));
  const inParts = (): string[] =>
    chunks(sizes).map(
      (part) =>
        `${context.addMethod("long", "measure", "part", parameter, returnChain("+", part))}(value)`,
    );
  return block(`static long measure(${parameter})`, [
    `${context.wire.call("required", "value", quote(record.name))};`,
    ...returnChain("+", sizes.length > FIELDS_PER_METHOD ? inParts() : sizes),
  ]);
}
