// How an optional says null: by a presence byte before its value, or under `@null` by one stored number.
import { zero } from "../buffer/bulk.js";
import { badNull, isPresent } from "../buffer/containers.js";
import { fromHex, toHex } from "../buffer/hex.js";
import { getWideInteger, setWideInteger } from "../buffer/bigints.js";
import { FLOATS } from "./scalars.js";
import { isLittle, type OptionalShape, type Shape, sizeOf, storedNumberOf } from "./shape.js";

/** The number under `@null`: a number for a float, and a bigint for all that is stored as an integer. */
export type Sentinel = bigint | number;

/** Whether a type can take `@null`. */
export function takesSentinel(value: Shape): boolean {
  return value.kind !== "bool" && value.kind !== "bit" && storedNumberOf(value) !== undefined;
}

/** Gives the stored bytes of a sentinel in hex, as a layout has them. */
export function encodeSentinel(value: Shape, sentinel: Sentinel): string {
  const stored = storedNumberOf(value)!;
  const [size, little] = [sizeOf(stored), isLittle(stored)];
  const view = new DataView(new ArrayBuffer(size));
  if (stored.kind === "integer") setWideInteger(view, 0, size, BigInt(sentinel), little);
  // An engine may write any of the NaNs.
  else if (Number.isNaN(sentinel))
    setWideInteger(view, 0, size, FLOATS[stored.bits].quietNan, little);
  else FLOATS[stored.bits].set(view, 0, Number(sentinel), little);
  return toHex(new Uint8Array(view.buffer));
}

/** Gives the number under `@null`, or undefined for an optional with a presence byte. */
export function sentinelOf({ value, null: hex }: OptionalShape): Sentinel | undefined {
  if (hex === undefined) return undefined;
  const stored = storedNumberOf(value)!;
  const view = new DataView(fromHex(hex)!.buffer);
  return stored.kind === "integer"
    ? getWideInteger(view, 0, view.byteLength, stored.signed, isLittle(stored))
    : FLOATS[stored.bits].get(view, 0, isLittle(stored));
}

/** Spells a sentinel as a schema does. */
export function spellSentinel(sentinel: Sentinel): string {
  return Number.isNaN(sentinel) ? "nan" : Object.is(sentinel, -0) ? "-0" : String(sentinel);
}

/** Reads and writes whether an optional has a value. Each method takes the optional's own offset. */
export interface Presence {
  isPresent(this: void, view: DataView, at: number): boolean;
  /** Sets every byte of the optional. */
  writeNull(this: void, view: DataView, at: number): void;
  /** Follows the writing of a value, and throws `invalid-value` if that now reads as null. */
  markPresent(this: void, view: DataView, at: number): void;
}

export function presenceOf(optional: OptionalShape, path: string): Presence {
  const sentinel = sentinelOf(optional);
  if (sentinel === undefined) {
    const size = sizeOf(optional);
    return {
      isPresent: (view, at) => isPresent(view, at, path),
      writeNull: (view, at) => zero(view, at, size),
      markPresent: (view, at) => view.setUint8(at, 1),
    };
  }
  const bytes = fromHex(optional.null!)!;
  const { value } = optional;
  const hasValue: Presence["isPresent"] =
    value.kind === "float" && Number.isNaN(sentinel)
      ? (view, at) => !Number.isNaN(FLOATS[value.bits].get(view, at, isLittle(value)))
      : (view, at) => bytes.some((byte, i) => view.getUint8(at + i) !== byte);
  return {
    isPresent: hasValue,
    writeNull: (view, at) => bytes.forEach((byte, i) => view.setUint8(at + i, byte)),
    markPresent: (view, at) => void (hasValue(view, at) || badNull(spellSentinel(sentinel), path)),
  };
}
