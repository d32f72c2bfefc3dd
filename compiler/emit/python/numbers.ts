// This module writes the expressions that check and convert the types stored as one number.
// `path` is always a Python expression.
import type { FloatBits } from "../../../runtime/layout/scalars.js";
import {
  type CodedShape,
  isLittle,
  type Shape,
  sizeOf,
  storedNumberOf,
  type Width,
  widthOf,
} from "../../../runtime/layout/shape.js";
import type { NumberShape } from "../common/numbers.js";
import { fillsStorage, fromCount, isNanoseconds, toCount } from "./counts.js";
import type { Scope } from "./scope.js";

const INTEGER_CODES: Readonly<Record<number, string>> = { 8: "b", 16: "h", 32: "i", 64: "q" };
const FLOAT_CODES: Readonly<Record<FloatBits, string>> = { 16: "e", 32: "f", 64: "d" };

/** Returns the letter that `struct` has for the stored number, if it has one. */
export function numberCode(shape: Shape): string | undefined {
  const stored = storedNumberOf(shape);
  if (!stored) return undefined;
  if (stored.kind === "float") return FLOAT_CODES[stored.bits];
  const code = INTEGER_CODES[stored.bits];
  return stored.signed ? code : code?.toUpperCase();
}

/** Tells whether `struct` alone makes every check, and gives the value as it is. */
export function isStructNative(shape: Shape): boolean {
  const isPlain =
    shape.kind === "float" ||
    (shape.kind === "integer" && !shape.number) ||
    (shape.kind === "timestamp" && isNanoseconds(shape) && fillsStorage(shape));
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
export function toNumber(shape: NumberShape, value: string, path: string, scope: Scope): string {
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
    case "date":
    case "timestamp":
      return toCount(shape, value, path, scope);
    case "bool":
    case "bit":
      return scope.call("_flag", value, path);
  }
}

/** Checks a number that was read, and gives its value. */
export function fromNumber(shape: NumberShape, raw: string, path: string, scope: Scope): string {
  switch (shape.kind) {
    case "integer":
      return shape.number ? scope.call("_integer", raw, ...limits(shape), path) : raw;
    case "enum":
      return shape.definition.open
        ? scope.call("_open_member", scope.typeName(shape.definition), raw)
        : scope.call("_member", scope.typeName(shape.definition), raw, path);
    case "decimal":
    case "date":
    case "timestamp":
      return fromCount(shape, raw, path, scope);
    case "bool":
    case "bit":
      return `bool(${raw})`;
    case "float":
      return raw;
  }
}

/** Works as `fromNumber` does, from the low bits of an unsigned number that has no others set. */
export function fromBits(shape: CodedShape, raw: string, path: string, scope: Scope): string {
  return fromNumber(shape, withSign(shape, raw, scope), path, scope);
}

/** Gives the number that is stored in the low bits of `raw`, which has no others set. */
export function withSign(shape: CodedShape, raw: string, scope: Scope): string {
  const { bits, signed } = widthOf(shape);
  return signed ? scope.call("_signed", raw, bits) : raw;
}

function orderAndSign(shape: Shape, { signed }: Width): string {
  const order = isLittle(shape) ? '"little"' : '"big"';
  return signed ? `${order}, signed=True` : order;
}

/** `number` has been checked, and binds as tightly as a call. */
export function numberToBytes(shape: NumberShape, number: string, scope: Scope): string {
  const stored = storedNumberOf(shape);
  if (!stored) return scope.call("_write_comp3", number, sizeOf(shape));
  switch (stored.kind) {
    case "float":
      return `${scope.standard("struct", "pack")}(${numberFormat(shape)}, ${number})`;
    case "integer": {
      const form = `${sizeOf(shape)}, ${orderAndSign(shape, stored)}`;
      // An enum may have a member named `to_bytes`.
      return shape.kind === "enum"
        ? `int.to_bytes(${number}, ${form})`
        : `${number}.to_bytes(${form})`;
    }
  }
}

/** A packed decimal is not for this function, since its bytes can be refused. */
export function numberFromBytes(shape: NumberShape, data: string, scope: Scope): string {
  const stored = storedNumberOf(shape)!;
  switch (stored.kind) {
    case "float":
      return `${scope.standard("struct", "unpack")}(${numberFormat(shape)}, ${data})[0]`;
    case "integer":
      return `int.from_bytes(${data}, ${orderAndSign(shape, stored)})`;
  }
}
