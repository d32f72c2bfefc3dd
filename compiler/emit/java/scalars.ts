// This module reads and writes the types that hold no others.
import type { FloatType, ScalarType } from "../../../runtime/layout/layout.js";
import {
  type CodedShape,
  type EnumLink,
  isLittle,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { readCount, writeCount } from "./counts.js";
import {
  decode,
  encode,
  getInteger,
  type Place,
  putInteger,
  storedAs,
  viewName,
} from "./integers.js";
import { TAIL } from "./names.js";
import { decodeTailText, encodeTailText, readText, writeText } from "./text.js";
import { FLOATS } from "./types.js";
import type { WireClass } from "./wire.js";

/** A type that holds no others. */
export type Scalar = ScalarType | EnumLink;

function floatView(shape: FloatType): string {
  return viewName(FLOATS[shape.bits].box, isLittle(shape));
}

/** Returns an expression that reads a float. */
export function readFloat(wire: WireClass, shape: FloatType, at: string): string {
  return shape.bits === 16
    ? wire.call("halfToFloat", getInteger(wire, storedAs(shape, true), at))
    : wire.call(`get${floatView(shape)}`, "buffer", at);
}

/** Returns an expression for the number that a type of whole bytes stores. */
export function storedNumber(wire: WireClass, shape: CodedShape, at: string): string {
  return getInteger(wire, storedAs(shape, shape.kind === "bool" || widthOf(shape).signed), at);
}

/** Returns an expression that reads a scalar. `old` is the value that the result replaces. */
export function readScalar(wire: WireClass, shape: Scalar, place: Place, old: string): string {
  const { at, path } = place;
  const content = (reused: string): string =>
    wire.call("getContent", "buffer", at, TAIL, reused, path);
  switch (shape.kind) {
    case "float":
      return readFloat(wire, shape, at);
    case "string":
      return readText(wire, shape, place);
    case "bytes":
      return wire.call("getBytes", "buffer", at, shape.size, old);
    case "tailString":
      return decodeTailText(wire, shape, content("null"), path);
    case "tailBytes":
      return content(old);
    case "uuid":
      return wire.call("getUuid", "buffer", at);
    case "date":
    case "timestamp":
    case "decimal":
      return readCount(wire, shape, place);
    case "integer":
    case "enum":
    case "bool":
    case "bit":
      return decode(wire, shape, storedNumber(wire, shape, at), path);
  }
}

/** Returns a statement that writes a scalar. */
export function writeScalar(wire: WireClass, shape: Scalar, place: Place, value: string): string {
  const { at, path } = place;
  const put = (number: string, signed = true): string =>
    putInteger(wire, storedAs(shape, signed), at, number);
  const putContent = (bytes: string): string =>
    `${wire.call("putContent", "buffer", at, TAIL, bytes)};`;
  switch (shape.kind) {
    case "float":
      return shape.bits === 16
        ? put(wire.call("floatToHalf", value, path))
        : `${wire.call(`put${floatView(shape)}`, "buffer", at, value)};`;
    case "string":
      return `${writeText(wire, shape, place, value)};`;
    case "bytes":
      return `${wire.call("putBytes", "buffer", at, shape.size, value, path)};`;
    case "tailString":
      return putContent(encodeTailText(wire, shape, value, path));
    case "tailBytes":
      return putContent(value);
    case "uuid":
      return `${wire.call("putUuid", "buffer", at, value, path)};`;
    case "date":
    case "timestamp":
    case "decimal":
      return writeCount(wire, shape, place, value);
    case "integer":
    case "enum":
    case "bool":
    case "bit":
      return put(encode(wire, shape, value, path), widthOf(shape).signed);
  }
}
