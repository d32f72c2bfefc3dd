// Puts a value from a query in its place among the keys, even if no record could hold it.
import { date, timeOf, timestamp } from "../buffer/calendar.js";
import { badValue } from "../buffer/faults.js";
import { typedArrayName } from "../buffer/memory.js";
import { writeUuid } from "../buffer/uuid.js";
import { bigRangeOf, isFineTime, unitOf } from "../layout/counts.js";
import { coderOf } from "../layout/scalar-access.js";
import {
  END_MARK,
  type KeyBytes,
  MAX_KEY_VALUE_BYTES,
  NULL_MARK,
  VALUE_MARK,
} from "./key-bytes.js";
import { type KeyField, keyWidthOf } from "./key-fields.js";

/** Where a value lies beside the bytes that were added for it. No stored value lies between the two. */
export type Place = "at" | "before" | "after";

/** Adds a value to a key, or throws `invalid-value` if it is not of the field's kind. */
export type PlaceValue = (value: unknown, out: KeyBytes) => Place;

/** What lies past this in a string or in bytes cannot change their order among stored keys. */
const DECIDING_LENGTH = MAX_KEY_VALUE_BYTES + 1;

/** `toWire` is what the codec has for a `@custom` field. It takes null too, and names its own faults. */
export function valuePlacer(keyField: KeyField, toWire?: (value: never) => unknown): PlaceValue {
  const placePresent = wirePlacer(keyField);
  const placeOptional: PlaceValue = (value, out) => {
    out.addByte(value === null || value === undefined ? NULL_MARK : VALUE_MARK);
    return value === null || value === undefined ? "at" : placePresent(value, out);
  };
  const place = keyField.optional ? placeOptional : placePresent;
  return toWire ? (value, out) => place(toWire(value as never), out) : place;
}

function wirePlacer(keyField: KeyField): PlaceValue {
  const { type, path } = keyField;
  switch (type.kind) {
    case "string":
    case "tailString":
      return (value, out) => {
        if (typeof value !== "string") return badValue(value, "a string", path);
        out.addText(value.length > DECIDING_LENGTH ? value.slice(0, DECIDING_LENGTH) : value);
        return "at";
      };
    case "tailBytes":
      return (value, out) => {
        for (const byte of asBytes(value, path).subarray(0, DECIDING_LENGTH)) out.addEscaped(byte);
        out.addByte(END_MARK);
        return "at";
      };
    case "bytes":
      return (value, out) => {
        const bytes = asBytes(value, path);
        for (let i = 0; i < type.size; i++) out.addByte(bytes[i] ?? 0);
        return bytes.length === type.size ? "at" : bytes.length < type.size ? "before" : "after";
      };
    case "uuid": {
      const view = new DataView(new ArrayBuffer(16));
      return (value, out) => {
        writeUuid(view, 0, value, path);
        for (let i = 0; i < 16; i++) out.addByte(view.getUint8(i));
        return "at";
      };
    }
    case "integer":
    case "enum":
    case "bool":
    case "bit":
    case "decimal":
    case "date":
    case "timestamp":
      return numberPlacer(keyField);
  }
}

function asBytes(value: unknown, path: string): Uint8Array {
  return typedArrayName(value) === "Uint8Array"
    ? (value as Uint8Array)
    : badValue(value, "a Uint8Array", path);
}

function numberPlacer(keyField: KeyField): PlaceValue {
  const { type, path } = keyField;
  const place = countPlacer(keyField);
  if (type.kind === "decimal")
    return (value, out) => {
      const [, whole, fraction = ""] =
        (typeof value === "string" ? /^(-?\d+)(?:\.(\d+))?$/.exec(value) : null) ??
        badValue(value, "a decimal string", path);
      const count = BigInt(whole! + fraction.slice(0, type.scale).padEnd(type.scale, "0"));
      if (!/[1-9]/.test(fraction.slice(type.scale))) return place(count, true, out);
      return place(whole!.startsWith("-") ? count : count + 1n, false, out);
    };
  const countOf = counterOf(keyField);
  return (value, out) => {
    const count = countOf(value);
    return typeof count === "bigint"
      ? place(count, true, out)
      : place(Math.ceil(count), Number.isInteger(count), out);
  };
}

/** Gives what turns a value into a count of its field's unit, which may have a fraction. */
function counterOf({ type, path }: KeyField): (value: unknown) => number | bigint {
  const asNumber = (value: unknown): number | bigint =>
    typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value))
      ? value
      : badValue(value, "a number or a bigint", path);
  if (type.kind === "date") return (value) => date(value, path);
  if (type.kind === "timestamp") {
    if (isFineTime(type))
      return (value) => (typeof value === "bigint" ? value : badValue(value, "a bigint", path));
    const unitMs = unitOf(type) === "s" ? 1000 : 1;
    return (value) => {
      const time = timeOf(value);
      return (Number.isNaN(time) ? timestamp(value, path) : time) / unitMs;
    };
  }
  if (type.kind === "bool" || type.kind === "bit") return coderOf(type, path).encode;
  if (type.kind !== "enum") return asNumber;
  const { encode } = coderOf(type, path);
  const { open } = type.definition;
  return (value) => (open && typeof value === "number" ? asNumber(value) : encode(value));
}

/** The placer takes the least whole count that is not below the value, and whether that is the value. */
function countPlacer({
  type,
}: KeyField): (count: number | bigint, isExact: boolean, out: KeyBytes) => Place {
  const width = keyWidthOf(type);
  const [size, { signed }] = [width.bits / 8, width];
  const range = bigRangeOf(width);
  // Comparing a number with a bigint is slow.
  const [min, max] = width.bits < 64 ? [Number(range[0]), Number(range[1])] : range;
  return (count, isExact, out) => {
    const nearest = count < min ? min : count > max ? max : count;
    out.addInteger(nearest, size, signed);
    return count > max ? "after" : isExact && count >= min ? "at" : "before";
  };
}
