// This module writes the C conditions under which a number is refused.
import {
  bigRangeOf,
  type BigRange,
  type CountedType,
  countRangeOf,
  isCounted,
} from "../../../runtime/layout/counts.js";
import { rangeOf, type Width, widthOf } from "../../../runtime/layout/shape.js";
import type { NumberShape } from "../common/numbers.js";
import { prefixedName } from "./names.js";
import { countWidth, halvesOf, storageBits } from "./types.js";

function outside(value: string, min: number, max: number): string {
  return min === 0 ? `${value} > ${max}` : `${value} < ${min} || ${value} > ${max}`;
}

/** Compilers warn of a comparison that cannot be true, so a bound that `width` holds to is left out. */
export function outsideRange(value: string, width: Width, [min, max]: BigRange): string {
  const [least, most] = bigRangeOf(width);
  const suffix = width.signed ? "" : "u";
  const tests = [min > least && `${value} < ${min}`, max < most && `${value} > ${max}${suffix}`];
  return tests.filter(Boolean).join(" || ");
}

/** `high` is the signed upper half of a number of 128 bits, and `low` is the rest. */
export function outsideWideRange(high: string, low: string, range: BigRange): string {
  const [min, max] = range.map((end) => halvesOf(end).reverse().join(", "));
  return `fixrec_is_less(${high}, ${low}, ${min}) || fixrec_is_less(${max}, ${high}, ${low})`;
}

function invalidCount(shape: CountedType, value: string): string {
  if (shape.kind === "date" && !shape.stored) return `!fixrec_is_date(${value})`;
  if (shape.kind === "timestamp" && !shape.stored && !shape.unit)
    return `!fixrec_is_timestamp(${value})`;
  const width = countWidth(shape);
  return width.bits === 128
    ? outsideWideRange(`${value}.high`, `${value}.low`, countRangeOf(shape))
    : outsideRange(value, width, countRangeOf(shape));
}

/** Returns the C condition under which a member is refused, both when written and when read. */
export function invalidCondition(shape: NumberShape, value: string): string | undefined {
  switch (shape.kind) {
    case "integer":
      return shape.number ? outside(value, ...rangeOf(shape)) : undefined;
    case "enum":
      if (shape.definition.open) return undefined;
      return `!${prefixedName(shape.definition, "is_valid")}(${value})`;
    case "date":
    case "timestamp":
    case "decimal":
      return invalidCount(shape, value);
    case "float":
    case "bool":
    case "bit":
      return undefined;
    default:
      return shape satisfies never;
  }
}

/** Returns the C condition under which a valid number fits its C type but not its bytes. */
export function overflowCondition(shape: NumberShape, value: string): string | undefined {
  if (shape.kind === "float")
    return shape.bits === 16 ? `fixrec_overflows_f16(${value})` : undefined;
  if (isCounted(shape) || shape.kind === "bit") return undefined;
  const width = widthOf(shape);
  return width.bits < storageBits(width.bits) ? outside(value, ...rangeOf(width)) : undefined;
}
