// Reading and writing the types that hold no others.
import type { ScalarType, StringType } from "../../../runtime/layout/layout.js";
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
import type { WireClass } from "./wire.js";

type Scalar = ScalarType | EnumLink;

const CHARSETS = { ascii: "US_ASCII", latin1: "ISO_8859_1", utf8: "UTF_8" };

function textArguments({ size, pad, encoding }: StringType, at: string): (string | number)[] {
  return ["buffer", at, size, pad ? "' '" : 0, `StandardCharsets.${CHARSETS[encoding ?? "utf8"]}`];
}

function floatView(shape: Scalar & { kind: "float" }): string {
  return viewName(shape.bits === 32 ? "Float" : "Double", isLittle(shape));
}

/** An expression. `old` is the value that the result replaces. */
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
    default:
      return decode(wire, shape, number(shape.kind === "bool" || widthOf(shape).signed), path);
  }
}

/** A statement. */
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
    default:
      return put(encode(wire, shape, value, path), widthOf(shape).signed);
  }
}
