// This module describes a record to `numpy.dtype`, as plain Python data.
import { storageOf, unitOf } from "../../../runtime/layout/counts.js";
import {
  countSize,
  isLittle,
  type RecordShape,
  type Shape,
  sizeOf,
  storedNumberOf,
} from "../../../runtime/layout/shape.js";
import { unsignedShape } from "../common/modules.js";
import { isNumber } from "../common/numbers.js";
import { numberCode, orderMark } from "./numbers.js";
import type { Scope } from "./scope.js";

const expressible = new WeakMap<RecordShape, boolean>();

/** NumPy has no bit fields, no integers of odd widths, no tagged unions and no tails. */
function isExpressible(shape: Shape): boolean {
  if (isNumber(shape)) return !storedNumberOf(shape) || numberCode(shape) !== undefined;
  switch (shape.kind) {
    case "array":
    case "list":
      return isExpressible(shape.element);
    case "optional":
      return isExpressible(shape.value);
    case "record":
      return hasDtype(shape.definition);
    case "union":
    case "tailString":
    case "tailBytes":
    case "tailList":
      return false;
    case "string":
    case "bytes":
    case "uuid":
      return true;
  }
}

function hasDtype(record: RecordShape): boolean {
  const known =
    expressible.get(record) ??
    record.fields.every(({ bits, type }) => !bits && isExpressible(type));
  expressible.set(record, known);
  return known;
}

export function dtypeOf(record: RecordShape, scope: Scope): string | undefined {
  if (!hasDtype(record)) return undefined;
  const { fields, size } = record;
  const names = fields.map(({ name }) => `"${name}"`).join(", ");
  const formats = fields.map(({ type }) => formatOf(type, scope)).join(", ");
  const offsets = fields.map(({ offset }) => offset).join(", ");
  return `{"names": [${names}], "formats": [${formats}], "offsets": [${offsets}], "itemsize": ${size}}`;
}

function formatOf(shape: Shape, scope: Scope): string {
  switch (shape.kind) {
    case "array":
      return subarray(shape.element, [shape.length], scope);
    case "list": {
      const count = formatOf(unsignedShape(countSize(shape), isLittle(shape)), scope);
      return `[("count", ${count}), ("items", ${subarray(shape.element, [shape.length], scope)})]`;
    }
    case "optional":
      if (shape.null !== undefined) return formatOf(shape.value, scope);
      return `[("present", "?"), ("value", ${formatOf(shape.value, scope)})]`;
    case "record":
      return `${scope.typeName(shape.definition)}.DTYPE`;
    case "bool":
      return '"?"';
    case "string":
      // NumPy drops the zero bytes at the end of an `S`, which can be half of a UTF-16 unit.
      return `"${shape.encoding === "utf16" ? "V" : "S"}${shape.size}"`;
    case "bytes":
    case "uuid":
      return `"V${sizeOf(shape)}"`;
    case "timestamp": {
      const { bits, signed } = storageOf(shape);
      const isDatetime64 = bits === 64 && signed;
      return isDatetime64 ? `"${orderMark(shape)}M8[${unitOf(shape)}]"` : storedFormat(shape);
    }
    case "float":
    case "integer":
    case "enum":
    case "decimal":
    case "date":
      return storedFormat(shape);
    case "bit":
    case "union":
    case "tailString":
    case "tailBytes":
    case "tailList":
      throw new Error(`NumPy has no format for a ${shape.kind}`);
  }
}

/** A packed decimal is no one number, so it stays bytes. */
function storedFormat(shape: Shape): string {
  const stored = storedNumberOf(shape);
  if (!stored) return `"V${sizeOf(shape)}"`;
  const letter = stored.kind === "float" ? "f" : stored.signed ? "i" : "u";
  return `"${orderMark(shape)}${letter}${sizeOf(shape)}"`;
}

function subarray(element: Shape, lengths: readonly number[], scope: Scope): string {
  if (element.kind === "array") {
    return subarray(element.element, [...lengths, element.length], scope);
  }
  return `(${formatOf(element, scope)}, (${lengths.join(", ")}${lengths.length === 1 ? "," : ""}))`;
}
