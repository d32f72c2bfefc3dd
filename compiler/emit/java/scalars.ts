// This module reads and writes the types that hold no others.
import type { ScalarType, StringType } from "../../../runtime/layout/layout.js";
import { type Encoding, encodingOf } from "../../../runtime/layout/scalars.js";
import { type EnumLink, isLittle, widthOf } from "../../../runtime/layout/shape.js";
import {
  decode,
  encode,
  getInteger,
  type Place,
  putInteger,
  storedAs,
  viewName,
} from "./integers.js";
import { FLOATS } from "./types.js";
import type { WireClass } from "./wire.js";

type Scalar = ScalarType | EnumLink;

const CHARSETS: Readonly<Record<Encoding, string>> = {
  ascii: "US_ASCII",
  latin1: "ISO_8859_1",
  utf8: "UTF_8",
};

function textArguments(type: StringType, at: string): (string | number)[] {
  const { size, pad } = type;
  return ["buffer", at, size, pad ? "' '" : 0, `StandardCharsets.${CHARSETS[encodingOf(type)]}`];
}

function floatView(shape: Scalar & { kind: "float" }): string {
  return viewName(FLOATS[shape.bits].box, isLittle(shape));
}

/** Returns an expression that reads a scalar. `old` is the value that the result replaces. */
export function readScalar(wire: WireClass, shape: Scalar, place: Place, old: string): string {
  const { at, path } = place;
  const number = (signed = true): string => getInteger(wire, storedAs(shape, signed), at);
  switch (shape.kind) {
    case "float":
      return wire.call(`get${floatView(shape)}`, "buffer", at);
    case "string":
      return shape.strict
        ? wire.call("getStrictText", ...textArguments(shape, at), path)
        : wire.call("getText", ...textArguments(shape, at));
    case "bytes":
      return wire.call("getBytes", "buffer", at, shape.size, old);
    case "uuid":
      return wire.call("getUuid", "buffer", at);
    case "date":
      return wire.call("toDate", number(), path);
    case "timestamp":
      return wire.call("toInstant", number(), path);
    case "decimal":
      return wire.call("toDecimal", number(), shape.precision, shape.scale, path);
    case "integer":
    case "enum":
    case "bool":
    case "bit":
      return decode(wire, shape, number(shape.kind === "bool" || widthOf(shape).signed), path);
  }
}

/** Returns a statement that writes a scalar. */
export function writeScalar(wire: WireClass, shape: Scalar, place: Place, value: string): string {
  const { at, path } = place;
  const put = (number: string, signed = true): string =>
    putInteger(wire, storedAs(shape, signed), at, number);
  switch (shape.kind) {
    case "float":
      return `${wire.call(`put${floatView(shape)}`, "buffer", at, value)};`;
    case "string": {
      const helper = shape.strict ? "putStrictText" : "putText";
      return `${wire.call(helper, ...textArguments(shape, at), value, path)};`;
    }
    case "bytes":
      return `${wire.call("putBytes", "buffer", at, shape.size, value, path)};`;
    case "uuid":
      return `${wire.call("putUuid", "buffer", at, value, path)};`;
    case "date":
      return put(wire.call("fromDate", value, path));
    case "timestamp":
      return put(wire.call("fromInstant", value, path));
    case "decimal": {
      const units = wire.call("fromDecimal", value, shape.precision, shape.scale, path);
      return put(storedAs(shape).bits === 32 ? `(int) ${units}` : units);
    }
    case "integer":
    case "enum":
    case "bool":
    case "bit":
      return put(encode(wire, shape, value, path), widthOf(shape).signed);
  }
}
