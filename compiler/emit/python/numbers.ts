// The types that are stored as one number, and the expressions that check and convert them.
// `path` is always a Python expression.
import {
  isCoded,
  isLittle,
  type Shape,
  sizeOf,
  type Width,
  widthOf,
} from "../../../runtime/layout/shape.js";
import type { Scope } from "./scope.js";

const INTEGER_CODES: Readonly<Record<number, string>> = { 8: "b", 16: "h", 32: "i", 64: "q" };

/** Undefined for a type that is not stored as an integer. */
export function storedWidth(shape: Shape): Width | undefined {
  if (isCoded(shape)) return widthOf(shape);
  const isCount = ["date", "timestamp", "decimal"].includes(shape.kind);
  return isCount ? { bits: sizeOf(shape) * 8, signed: true } : undefined;
}

/** The letter of `struct` for the stored number, if it has one. */
export function numberCode(shape: Shape): string | undefined {
  if (shape.kind === "float") return shape.bits === 32 ? "f" : "d";
  const width = storedWidth(shape);
  const code = width && INTEGER_CODES[width.bits];
  return width?.signed ? code : code?.toUpperCase();
}

/** Whether `struct` alone makes every check, and gives the value as it is. */
export function isNative(shape: Shape): boolean {
  const isPlain = shape.kind === "float" || (shape.kind === "integer" && !shape.number);
  return isPlain && numberCode(shape) !== undefined;
}

export function orderMark(shape: Shape): string {
  return isLittle(shape) ? "<" : ">";
}

export function numberFormat(shape: Shape): string {
  return `"${orderMark(shape)}${numberCode(shape)}"`;
}

function limits({ bits, signed, number }: Width & { number?: true }): [string, string] {
  const power = number ? 53 : signed ? bits - 1 : bits;
  const max = power > 16 ? `2**${power} - 1` : `${2 ** power - 1}`;
  if (!signed) return ["0", max];
  return [number ? `-(${max})` : power > 16 ? `-(2**${power})` : `${-(2 ** power)}`, max];
}

/** Checks `value`, and gives the number to store. */
export function toNumber(shape: Shape, value: string, path: string, scope: Scope): string {
  switch (shape.kind) {
    case "integer":
      return scope.call("_integer", value, ...limits(shape), path);
    case "float":
      return scope.call("_float", value, numberFormat(shape), path);
    case "enum":
      return shape.definition.open
        ? scope.call("_integer", value, ...limits(shape.definition), path)
        : scope.call("_member", scope.typeName(shape.definition), value, path);
    case "decimal":
      return scope.call("_write_decimal", value, shape.precision, shape.scale, path);
    case "date":
    case "timestamp":
      return scope.call(`_write_${shape.kind}`, value, path);
    default:
      return scope.call("_flag", value, path);
  }
}

/** Checks a number that was read, and gives its value. */
export function fromNumber(shape: Shape, raw: string, path: string, scope: Scope): string {
  switch (shape.kind) {
    case "integer":
      return shape.number ? scope.call("_integer", raw, ...limits(shape), path) : raw;
    case "enum":
      return shape.definition.open
        ? scope.call("_open_member", scope.typeName(shape.definition), raw)
        : scope.call("_member", scope.typeName(shape.definition), raw, path);
    case "decimal":
      return scope.call("_read_decimal", raw, shape.precision, shape.scale, path);
    case "date":
    case "timestamp":
      return scope.call(`_read_${shape.kind}`, raw, path);
    case "bool":
    case "bit":
      return `bool(${raw})`;
    default:
      return raw;
  }
}

/** As `fromNumber`, from the low bits of an unsigned number that has no others set. */
export function fromBits(shape: Shape, raw: string, path: string, scope: Scope): string {
  const { bits, signed } = storedWidth(shape)!;
  return fromNumber(shape, signed ? scope.call("_signed", raw, bits) : raw, path, scope);
}

function orderAndSign(shape: Shape): string {
  const order = isLittle(shape) ? '"little"' : '"big"';
  return storedWidth(shape)!.signed ? `${order}, signed=True` : order;
}

/** `number` has been checked, and binds as tightly as a call. */
export function numberToBytes(shape: Shape, number: string, scope: Scope): string {
  if (shape.kind === "float") {
    return `${scope.standard("struct", "pack")}(${numberFormat(shape)}, ${number})`;
  }
  const form = `${sizeOf(shape)}, ${orderAndSign(shape)}`;
  // An enum may have a member named `to_bytes`.
  return shape.kind === "enum" ? `int.to_bytes(${number}, ${form})` : `${number}.to_bytes(${form})`;
}

export function numberFromBytes(shape: Shape, data: string, scope: Scope): string {
  return shape.kind === "float"
    ? `${scope.standard("struct", "unpack")}(${numberFormat(shape)}, ${data})[0]`
    : `int.from_bytes(${data}, ${orderAndSign(shape)})`;
}
