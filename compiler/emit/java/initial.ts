// In a new object, a field holds its default, or else an empty value of its type.
import { fineTimeText, parseFineTime } from "../../../runtime/buffer/calendar.js";
import { roundToHalf } from "../../../runtime/buffer/half.js";
import { isFineTime, TIME_PLACES } from "../../../runtime/layout/counts.js";
import type { DecimalType, Literal, TimestampType } from "../../../runtime/layout/layout.js";
import type { FloatBits } from "../../../runtime/layout/scalars.js";
import type { Shape } from "../../../runtime/layout/shape.js";
import { safeName } from "../common/names.js";
import type { ClassContext } from "./context.js";
import { LONG_DIGITS } from "./counts.js";
import { languageInside } from "./names.js";
import { integerLiteral, quote } from "./syntax.js";
import { FLOATS, javaType, newArray } from "./types.js";

const FLOAT_CONSTANTS = new Map([
  ["NaN", "NaN"],
  ["Infinity", "POSITIVE_INFINITY"],
  ["-Infinity", "NEGATIVE_INFINITY"],
]);

function floatLiteral(literal: Literal, bits: FloatBits): string {
  const constant = FLOAT_CONSTANTS.get(`${literal}`);
  if (constant) return `${FLOATS[bits].box}.${constant}`;
  switch (bits) {
    case 16: {
      const half = roundToHalf(Number(literal));
      return `${Object.is(half, -0) ? "-0" : half}f`;
    }
    case 32:
      // Java refuses a literal that rounds to zero.
      return Math.fround(Number(literal)) === 0 ? `(float) ${literal}d` : `${literal}f`;
    case 64:
      return `${literal}d`;
  }
}

function decimalLiteral(literal: Literal, { precision, scale }: DecimalType): string {
  const [whole = "", fraction = ""] = `${literal}`.split(".");
  const places = fraction.slice(0, scale).padEnd(scale, "0");
  return precision > LONG_DIGITS
    ? `new BigDecimal(${quote(scale > 0 ? `${whole}.${places}` : whole)})`
    : `BigDecimal.valueOf(${integerLiteral(BigInt(whole + places))}, ${scale})`;
}

function timeLiteral(literal: Literal, type: TimestampType): string {
  if (!isFineTime(type)) {
    return `Instant.ofEpochMilli(${new Date(literal as string | number).getTime()}L)`;
  }
  const nanoseconds = parseFineTime(`${literal}`, TIME_PLACES.ns)!;
  return `Instant.parse(${quote(fineTimeText(nanoseconds, TIME_PLACES.ns))})`;
}

/** Returns a field's initializer, or undefined where Java's own zero, false or null is right. */
export function initialValue(
  context: ClassContext,
  shape: Shape,
  literal: Literal | undefined,
  noun: string,
): string | undefined {
  const type = javaType(shape);
  const text = literal === undefined ? undefined : quote(`${literal}`);
  switch (shape.kind) {
    case "integer":
      if (shape.bits === 128) return text ? `new BigInteger(${text})` : "BigInteger.ZERO";
      if (literal === undefined) return undefined;
      return integerLiteral(BigInt(literal)).replace(/L?$/, type === "long" ? "L" : "");
    case "float":
      return literal === undefined ? undefined : floatLiteral(literal, shape.bits);
    case "bit":
    case "bool":
      return literal?.toString();
    case "string":
    case "tailString":
      return text ?? quote("");
    case "bytes":
    case "tailBytes":
      if (literal) return context.wire.call("parseHex", text!);
      return `new byte[${shape.kind === "bytes" ? shape.size : 0}]`;
    case "uuid":
      return text ? `UUID.fromString(${text})` : "new UUID(0, 0)";
    case "date":
      return text ? `LocalDate.parse(${text})` : "LocalDate.EPOCH";
    case "timestamp":
      return literal === undefined ? "Instant.EPOCH" : timeLiteral(literal, shape);
    case "decimal":
      return decimalLiteral(literal ?? 0, shape);
    case "enum": {
      const { definition } = shape;
      const member = literal ?? definition.members[0]?.name ?? 0;
      if (typeof member === "number") return `new ${type}(${integerLiteral(member)})`;
      return `${type}.${safeName(`${member}`, languageInside(definition))}`;
    }
    case "record":
      return `new ${type}()`;
    case "union":
      return undefined;
    case "optional":
      return literal === undefined ? undefined : initialValue(context, shape.value, literal, noun);
    case "list":
    case "tailList":
      return newArray(shape.element, 0);
    case "array": {
      const empty = newArray(shape.element, shape.length);
      const item = initialValue(context, shape.element, literal, `${noun} item`);
      if (item === undefined) return empty;
      const name = context.addMethod(type, "new", noun, "", [
        `${type} items = ${empty};`,
        `for (int i = 0; i < items.length; i++) items[i] = ${item};`,
        "return items;",
      ]);
      return `${name}()`;
    }
    default:
      return shape satisfies never;
  }
}
