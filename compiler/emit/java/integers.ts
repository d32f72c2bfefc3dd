// This module reads and writes integers in the buffer, and the types that are stored as one.
import {
  type CodedShape,
  isLittle,
  rangeOf,
  type Shape,
  sizeOf,
  type Width,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { className } from "./names.js";
import { integerLiteral } from "./syntax.js";
import { integerType } from "./types.js";
import type { WireClass } from "./wire.js";

/** A stored integer has a width of whole bytes, and a byte order. */
export interface Stored extends Width {
  readonly little: boolean;
}

/**
 * A place says where a value lies. `at` and `path` are Java expressions, and `noun` goes into
 * method names.
 */
export interface Place {
  readonly at: string;
  readonly path: string;
  readonly noun: string;
}

const VIEW_NAMES: Partial<Record<number, string>> = { 16: "Short", 32: "Int", 64: "Long" };
const TO_UNSIGNED: Partial<Record<number, string>> = {
  8: "Byte.toUnsignedInt",
  16: "Short.toUnsignedInt",
  32: "Integer.toUnsignedLong",
};

export function unsigned(sizeBytes: number, little: boolean): Stored {
  return { bits: sizeBytes * 8, signed: false, little };
}

export function storedAs(shape: Shape, signed: boolean): Stored {
  return { bits: sizeOf(shape) * 8, signed, little: isLittle(shape) };
}

export function viewName(title: string, little: boolean): string {
  return title + (little ? "LE" : "BE");
}

export function getInteger(wire: WireClass, stored: Stored, at: string): string {
  const { bits, signed, little } = stored;
  if (bits === 128) return wire.call("getBigInteger", "buffer", at, signed, little);
  const view = VIEW_NAMES[bits];
  if (!view && bits !== 8) {
    return takeBits(wire, stored, wire.call("getInteger", "buffer", at, bits / 8, little), 0);
  }
  const raw = view ? wire.call(`get${viewName(view, little)}`, "buffer", at) : `buffer.get(${at})`;
  return signed || bits === 64 ? raw : `${TO_UNSIGNED[bits]}(${raw})`;
}

/** `value` has the type that `getInteger` gives, or is a long if `stored` is unsigned. */
export function putInteger(wire: WireClass, stored: Stored, at: string, value: string): string {
  const { bits, signed, little } = stored;
  if (bits === 128) return `${wire.call("putBigInteger", "buffer", at, little, value)};`;
  if (bits === 8) return `buffer.put(${at}, (byte) ${value});`;
  const view = VIEW_NAMES[bits];
  if (!view) return `${wire.call("putInteger", "buffer", at, bits / 8, little, value)};`;
  const cast = bits === 16 ? "(short) " : bits === 32 && !signed ? "(int) " : "";
  return `${wire.call(`put${viewName(view, little)}`, "buffer", at, cast + value)};`;
}

export function zeroFill(wire: WireClass, at: string, size: string | number): string {
  return `${wire.call("fill", "buffer", at, size, 0)};`;
}

export function takeBits(wire: WireClass, width: Width, unit: string, shift: number): string {
  const bits = wire.call(width.signed ? "signedBits" : "unsignedBits", unit, shift, width.bits);
  return integerType(width) === "int" ? `(int) ${bits}` : bits;
}

/** Wraps `value` in a range check, unless every value of its Java type fits. */
export function inRange(
  wire: WireClass,
  width: Width & { number?: true },
  value: string,
  path: string,
): string {
  if (width.bits === 128) return wire.call("checkBigInteger", value, width.signed, path);
  const isWhole = width.bits === 64 ? !width.number : width.bits === 32 && width.signed;
  if (isWhole) return value;
  const check = integerType(width) === "int" ? "checkInt" : "checkLong";
  return wire.call(check, value, ...rangeOf(width).map(integerLiteral), path);
}

export function decode(wire: WireClass, shape: CodedShape, number: string, path: string): string {
  switch (shape.kind) {
    case "integer":
      return shape.number ? inRange(wire, shape, number, path) : number;
    case "enum": {
      const name = className(shape.definition);
      return shape.definition.open ? `new ${name}(${number})` : `${name}.of(${number}, ${path})`;
    }
    case "bool":
    case "bit":
      return `${number} != 0`;
  }
}

export function encode(wire: WireClass, shape: CodedShape, value: string, path: string): string {
  switch (shape.kind) {
    case "integer":
      return inRange(wire, widthOf(shape), value, path);
    case "enum":
      return `${wire.call("required", value, path)}.number()`;
    case "bool":
    case "bit":
      return `(${value} ? 1 : 0)`;
  }
}
