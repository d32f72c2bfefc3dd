// Validates the scalar types of a layout that may come from anywhere. link.ts does the rest.
import { type CountedType, usualStorageOf } from "./counts.js";
import type { ScalarType, StringType, Width } from "./layout.js";
import { encodeSentinel, sentinelOf, takesSentinel } from "./nulls.js";
import { ENCODINGS, encodingOf, isScalarKind, spellWidth, stringConflict } from "./scalars.js";
import { isValidWidth, MAX_RECORD_BYTES, type OptionalShape, type Shape, sizeOf } from "./shape.js";
import type { Untrusted } from "./untrusted.js";

export const MAX_DECIMAL_DIGITS = 38;

export function linkScalar(json: Untrusted): ScalarType {
  const kind = json.get("kind");
  if (!isScalarKind(kind)) return json.refuse("kind", "a kind of type that this release knows");
  const order = json.flag("bigEndian");
  switch (kind) {
    case "integer": {
      const width = linkWidth(json, 128);
      return {
        kind,
        ...width,
        ...json.optional("number", width.bits > 64 ? [] : [true]),
        ...(json.has("ref") && { ref: json.name("ref") }),
        ...order,
      };
    }
    case "float":
      return { kind, bits: json.oneOf("bits", [16, 32, 64]), ...order };
    case "string":
      return linkString(json);
    case "tailString": {
      const encoding = linkEncoding(json);
      return {
        kind,
        ...encoding,
        ...json.flag("strict"),
        ...(encoding.encoding === "utf16" && order),
      };
    }
    case "bytes":
      return { kind, size: json.integer("size", 1, MAX_RECORD_BYTES) };
    case "decimal": {
      const precision = json.integer("precision", 1, MAX_DECIMAL_DIGITS);
      const type = { kind, precision, scale: json.integer("scale", 0, precision) };
      return json.get("stored") === "comp3"
        ? { ...type, stored: "comp3" }
        : withStorage(json, { ...type, ...order });
    }
    case "date":
      return withStorage(json, { kind, ...order });
    case "timestamp":
      return withStorage(json, { kind, ...json.optional("unit", ["s", "us", "ns"]), ...order });
    case "bool":
    case "bit":
    case "uuid":
    case "tailBytes":
      return { kind };
  }
}

export function linkWidth(json: Untrusted, maxBits: number): Width {
  const found = {
    bits: json.integer("bits", 1, maxBits),
    signed: json.oneOf("signed", [true, false]),
  };
  return isValidWidth(found) ? found : json.refuse("bits", "an integer's width");
}

function withStorage(json: Untrusted, type: CountedType): CountedType {
  if (!json.has("stored")) return type;
  const stored = linkWidth(json.object("stored"), 128);
  if (stored.bits % 8 !== 0 || spellWidth(stored) === spellWidth(usualStorageOf(type)))
    json.refuse("stored", "an integer of whole bytes, other than the usual one");
  return { ...type, stored };
}

function linkEncoding(json: Untrusted): Pick<StringType, "encoding"> {
  return json.optional("encoding", ["ascii", "latin1", "utf16", "windows1252", "ebcdic"]);
}

function linkString(json: Untrusted): StringType {
  const encoding = linkEncoding(json);
  const type: StringType = {
    kind: "string",
    size: json.integer("size", 1, MAX_RECORD_BYTES),
    ...encoding,
    ...(typeof json.get("pad") === "number"
      ? { pad: json.integer("pad", 1, 255) }
      : json.optional("pad", ["space"])),
    ...json.flag("strict"),
    ...(encoding.encoding === "utf16" && json.flag("bigEndian")),
  };
  if (type.pad === ENCODINGS[encodingOf(type)].space) json.refuse("pad", '"space" for a space');
  const conflict = stringConflict(type);
  return conflict ? json.refuse("encoding", `one that suits the string, but ${conflict}`) : type;
}

/** Gives the optional of `value` that has the `null` of `json`. */
export function withSentinel(json: Untrusted, value: Shape): OptionalShape {
  const hex = json.get("null");
  if (
    typeof hex === "string" &&
    takesSentinel(value) &&
    hex.length === 2 * sizeOf(value) &&
    /^[\da-f]*$/.test(hex)
  ) {
    const optional = { kind: "optional", value, null: hex } as const;
    // Of all the NaNs, only one is written.
    if (encodeSentinel(value, sentinelOf(optional)!) === hex) return optional;
  }
  return json.refuse("null", "the stored bytes of a number, in hex");
}
