// This module reads and writes strings, by the helpers for their encoding.
import type { StringType, TailStringType } from "../../../runtime/layout/layout.js";
import { encodingOf, paddingOf, spellPadding } from "../../../runtime/layout/scalars.js";
import { isLittle } from "../../../runtime/layout/shape.js";
import { CODE_PAGES } from "./helpers/encodings.js";
import type { Place } from "./integers.js";
import type { WireClass } from "./wire.js";

/** Every JDK has these. Up to `lastOwnByte`, a byte is the character of the same number. */
const CHARSETS = {
  ascii: { name: "StandardCharsets.US_ASCII", lastOwnByte: 0x7f },
  latin1: { name: "StandardCharsets.ISO_8859_1", lastOwnByte: 0xff },
  utf8: { name: "StandardCharsets.UTF_8", lastOwnByte: 0x7f },
} as const;

function padLiteral(padding: number): string {
  return padding === 0 ? "0" : padding === 0x20 ? "' '" : spellPadding(padding);
}

/** Returns an expression that reads a string. */
export function readText(wire: WireClass, type: StringType, { at, path }: Place): string {
  const encoding = encodingOf(type);
  const padding = paddingOf(type);
  const field = ["buffer", at, type.size];
  const pad = padLiteral(padding);
  switch (encoding) {
    case "utf16":
      return wire.call("getUtf16", ...field, pad, !!type.strict, isLittle(type), path);
    case "windows1252":
    case "ebcdic":
      return wire.call(`get${CODE_PAGES[encoding].name}`, ...field, pad);
    case "ascii":
    case "latin1":
    case "utf8": {
      // These helpers compare the padding with Java's bytes, which are signed.
      const parts = [...field, padding > 0x7f ? `(byte) ${pad}` : pad, CHARSETS[encoding].name];
      return type.strict
        ? wire.call("getStrictText", ...parts, path)
        : wire.call("getText", ...parts);
    }
  }
}

/** Returns an expression that turns `bytes`, all the content of a `string(..)`, into its text. */
export function decodeTailText(
  wire: WireClass,
  type: TailStringType,
  bytes: string,
  path: string,
): string {
  const encoding = encodingOf(type);
  switch (encoding) {
    case "utf16":
      return wire.call("decodeUtf16", bytes, !!type.strict, isLittle(type), path);
    case "windows1252":
    case "ebcdic":
      return wire.call(`decode${CODE_PAGES[encoding].name}`, bytes);
    case "ascii":
    case "latin1":
    case "utf8":
      return type.strict
        ? wire.call("decodeStrictText", bytes, CHARSETS[encoding].name, path)
        : wire.call("decodeText", bytes, CHARSETS[encoding].name);
  }
}

/** Returns an expression for the content of a `string(..)`, as bytes. */
export function encodeTailText(
  wire: WireClass,
  type: TailStringType,
  value: string,
  path: string,
): string {
  const encoding = encodingOf(type);
  switch (encoding) {
    case "utf16":
      return wire.call("encodeUtf16", value, !!type.strict, isLittle(type), path);
    case "windows1252":
    case "ebcdic":
      return wire.call(`encode${CODE_PAGES[encoding].name}`, value, path);
    case "ascii":
    case "latin1": {
      const { name, lastOwnByte } = CHARSETS[encoding];
      return wire.call("encodeSingleBytes", value, name, lastOwnByte, path);
    }
    case "utf8":
      return wire.call("encodeUtf8", value, !!type.strict, path);
  }
}

/** Returns an expression for the number of bytes that `encodeTailText` gives. */
export function measureTailText(
  wire: WireClass,
  type: TailStringType,
  value: string,
  path: string,
): string {
  const encoding = encodingOf(type);
  const text = wire.call("required", value, path);
  if (encoding === "utf8") return wire.call("utf8Size", text);
  return `${encoding === "utf16" ? "2L * " : ""}${text}.length()`;
}

/** Returns a call that writes a string. */
export function writeText(wire: WireClass, type: StringType, place: Place, value: string): string {
  const { at, path } = place;
  const encoding = encodingOf(type);
  const padding = paddingOf(type);
  const strict = !!type.strict;
  const field = ["buffer", at, type.size, padLiteral(padding)];
  const notEndingIn = (unit: number): string =>
    strict && padding !== 0 ? wire.call("checkEnd", value, padLiteral(unit), path) : value;
  switch (encoding) {
    case "utf16":
      return wire.call("putUtf16", ...field, strict, isLittle(type), notEndingIn(padding), path);
    case "windows1252":
    case "ebcdic": {
      const { name, page } = CODE_PAGES[encoding];
      return wire.call(`put${name}`, ...field, strict, notEndingIn(page.units[padding]!), path);
    }
    case "ascii":
    case "latin1":
    case "utf8": {
      const { name, lastOwnByte } = CHARSETS[encoding];
      // `putStrictText` looks for trailing spaces itself.
      const text = type.pad !== "space" && padding <= lastOwnByte ? notEndingIn(padding) : value;
      return wire.call(strict ? "putStrictText" : "putText", ...field, name, text, path);
    }
  }
}
