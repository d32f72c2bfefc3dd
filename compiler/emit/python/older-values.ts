// This module writes the expressions from a type's bytes in an older version to today's value.
import { type CodedShape, isSubByte } from "../../../runtime/layout/shape.js";
import { safeName } from "../common/names.js";
import type { NumberShape } from "../common/numbers.js";
import { type Reading, type ReadingOf, type Skip } from "../common/readings.js";
import { isNanoseconds } from "./counts.js";
import { defaultList } from "./defaults.js";
import { TYPE_NAMES } from "./names.js";
import { fromNumber, isStructNative, numberFromBytes, withSign } from "./numbers.js";
import type { Scope } from "./scope.js";
import { textLiteral } from "./syntax.js";
import {
  eachElement,
  followList,
  fromBytes,
  nestedFromBytes,
  NO_PATH,
  optionalFromBytes,
} from "./values.js";

/** Names the class that reads an older record or union, or the table of an older enum. */
export function readerName({ id }: { readonly id: string }, scope: Scope): string {
  return scope.unusedName(`_Older_${id}`);
}

/** Gives today's value of the stored bytes. */
export function readBytes(reading: Reading, data: string, path: string, scope: Scope): string {
  switch (reading.kind) {
    case "same":
      return fromBytes(reading.to, data, path, scope);
    case "count":
    case "float":
    case "flag":
    case "enum": {
      const from = reading.from as NumberShape;
      const number =
        from.kind === "decimal" && from.stored === "comp3"
          ? scope.call("_read_comp3", data, from.precision, path)
          : numberFromBytes(from, data, scope);
      return readNumber(reading, number, path, scope);
    }
    case "text":
      return readText(reading, data, path, scope);
    case "bytes":
      return data;
    case "optional": {
      const read = (value: string): string => readBytes(reading.value, value, path, scope);
      return optionalFromBytes(reading.from, read, data, path, scope);
    }
    case "present":
      return readBytes(reading.value, data, path, scope);
    case "elements": {
      const { added } = reading;
      const stored = readElements(reading, data, path, scope);
      return added ? `[*${stored}, *${defaultList(added, added.count, scope)}]` : stored;
    }
    case "nested":
      return nestedFromBytes(reading.from, readerName(reading.reader, scope), data, path, scope);
  }
}

/** Gives today's value of the one number that `reading.from` is stored as. */
export function readNumber(reading: Reading, raw: string, path: string, scope: Scope): string {
  switch (reading.kind) {
    case "present":
      return readNumber(reading.value, raw, path, scope);
    case "count":
      return readCount(reading, raw, path, scope);
    case "float":
      return reading.from.kind === "float" ? raw : `float(${raw})`;
    case "enum": {
      const { reader } = reading;
      if (reader.from.open) return fromNumber(reading.to, raw, path, scope);
      const name = `"${safeName(reader.to.name, TYPE_NAMES)}"`;
      return scope.call("_older_member", readerName(reader, scope), raw, name, path);
    }
    default:
      return fromNumber(reading.to as NumberShape, raw, path, scope);
  }
}

/** Works as `readNumber` does, from the low bits of a number that has no others set. */
export function readBits(reading: Reading, raw: string, path: string, scope: Scope): string {
  return readNumber(reading, withSign(reading.from as CodedShape, raw, scope), path, scope);
}

function readCount(reading: ReadingOf<"count">, raw: string, path: string, scope: Scope): string {
  const { from, to, factor } = reading;
  // A `datetime` is the same in every unit.
  if (from.kind === "timestamp" && !isNanoseconds(to)) return fromNumber(from, raw, path, scope);
  const count = factor === 1n ? raw : `${raw.includes(" & ") ? `(${raw})` : raw} * ${factor}`;
  // All times share one range of years, but a decimal is held to the digits that it had.
  const limited =
    from.kind === "decimal" && to.kind === "decimal"
      ? { ...to, precision: from.precision + to.scale - from.scale }
      : to;
  return fromNumber(limited, count, path, scope);
}

function readText(reading: ReadingOf<"text">, data: string, path: string, scope: Scope): string {
  const { from, trim } = reading;
  const text = fromBytes(from, data, path, scope);
  return trim === undefined ? text : `${text}.rstrip(${textLiteral(trim)})`;
}

function readElements(
  { from, element }: ReadingOf<"elements">,
  data: string,
  path: string,
  scope: Scope,
): string {
  if (isStructNative(from.element) && readNumber(element, "item", NO_PATH, scope) === "item") {
    return fromBytes(from, data, path, scope);
  }
  const read = isSubByte(from.element) ? readBits : readBytes;
  return eachElement(from, read(element, "item", NO_PATH, scope), data, path, scope);
}

/** Gives an expression that moves the tail past the content of a removed field. */
export function skipBytes(skip: Skip, data: string, path: string, scope: Scope): string {
  switch (skip.kind) {
    case "content":
      return scope.call("_follow", scope.tail, data, path);
    case "optional": {
      const read = (value: string): string => skipBytes(skip.value, value, path, scope);
      return optionalFromBytes(skip.from, read, data, path, scope);
    }
    case "elements": {
      const { from, element } = skip;
      return element
        ? eachElement(from, skipBytes(element, "item", NO_PATH, scope), data, path, scope)
        : followList(from, data, path, scope);
    }
    case "nested":
      return nestedFromBytes(skip.from, readerName(skip.skipper, scope), data, path, scope);
  }
}
