// This module copies values from a record's bytes to a column, without decoding them. It takes only
// what is plainly sound, and leaves the rest to the codec, which repairs it or says what is wrong.
import { isUtf8 } from "node:buffer";
import {
  type BigRange,
  bigRangeOf,
  copy,
  countRangeOf,
  encodingOf,
  type EnumLink,
  getCount,
  type IntegerType,
  isLittle,
  isSubByte,
  paddingOf,
  rangeOf,
  type ScalarType,
  storedNumberOf,
  type Tail,
  type TextShape,
} from "../../../../runtime/internal/values.js";
import { textLength } from "../text/strings.js";
import type { Column, ColumnBuffer } from "./column.js";

/** Adds the bytes of the value at `at` and gives true, or changes nothing and gives false. */
export type AddStored = (view: DataView, at: number, tail: Tail | undefined) => boolean;

const TWO_TO_32 = 2 ** 32;
/** Past this the platform's check of UTF-8 is worth the cost of calling it. */
const LONGEST_LOOP_BYTES = 64;

/** Gives undefined for a type whose values all have to be decoded. */
export function storedAdder(
  shape: ScalarType | EnumLink,
  column: Column,
  path: string,
): AddStored | undefined {
  const { values } = column;
  if (isSubByte(shape)) return undefined;
  switch (shape.kind) {
    case "bool":
      return (view, at) => {
        values.addByte(view.getUint8(at) === 0 ? 0 : 1);
        return true;
      };
    case "integer": {
      if (shape.bits > 64) return undefined;
      const [min, max] = shape.number ? rangeOf(shape) : bigRangeOf(shape);
      return countAdder(shape, [BigInt(min), BigInt(max)], 1, column);
    }
    case "decimal":
    case "date":
    case "timestamp": {
      const stored = storedNumberOf(shape);
      const factor = shape.kind === "timestamp" && shape.unit === "s" ? 1000 : 1;
      if (stored?.kind !== "integer") return undefined;
      const [min, max] = countRangeOf(shape);
      const [least, most] = bigRangeOf({ bits: 8 * column.valueSize!, signed: true });
      return countAdder(
        stored,
        [min > least ? min : least, max < most ? max : most],
        factor,
        column,
      );
    }
    case "float": {
      if (shape.bits === 16) return undefined;
      const [size, isReversed] = [shape.bits / 8, !isLittle(shape)];
      return (view, at) => addWords(values, view, at, size, isReversed);
    }
    case "uuid":
      return column.valueSize ? (view, at) => addWords(values, view, at, 16, false) : undefined;
    case "bytes":
      return (view, at) => addBytes(values, view, at, shape.size);
    case "tailBytes":
      return (view, at, tail) =>
        addBytes(values, tail!.view, tail!.follow(view, at, path), tail!.length);
    case "string":
    case "tailString":
      return textAdder(shape, values, path);
    case "bit":
    case "enum":
      return undefined;
  }
}

/** Takes an integer from `min` to `max`, and adds it times `factor`. */
function countAdder(
  stored: IntegerType,
  [min, max]: BigRange,
  factor: number,
  column: Column,
): AddStored {
  const { values, valueSize } = column;
  const [size, signed, little] = [stored.bits / 8, stored.signed, isLittle(stored)];
  // Rounding keeps the order, so a count that lies strictly between these as a number is in range.
  const [below, above] = [Number(min - 1n), Number(max + 1n)];
  const isCopied = size === valueSize && factor === 1;
  // Parquet stores 16 bytes with the most significant first, and fewer with the least.
  const isReversed = little === (valueSize === 16);
  return (view, at) => {
    const count = getCount(view, at, size, signed, little);
    if (count <= below || count >= above) return false;
    if (isCopied) return addWords(values, view, at, size, isReversed);
    const scaled = count * factor;
    if (valueSize === 16 || !Number.isSafeInteger(scaled)) return false;
    values.addInt32(scaled | 0);
    if (valueSize === 8) values.addInt32(Math.floor(scaled / TWO_TO_32));
    return true;
  };
}

/** `size` is a multiple of 4. */
function addWords(
  values: ColumnBuffer,
  view: DataView,
  at: number,
  size: number,
  isReversed: boolean,
): true {
  const to = values.extend(size);
  for (let i = 0; i < size; i += 4) {
    const word = isReversed ? view.getInt32(at + size - 4 - i) : view.getInt32(at + i, true);
    values.view.setInt32(to + i, word, true);
  }
  return true;
}

function addBytes(values: ColumnBuffer, view: DataView, at: number, length: number): true {
  const to = values.extend(4 + length);
  values.view.setInt32(to, length, true);
  copy(view, at, values.view, to + 4, length);
  return true;
}

function textAdder(shape: TextShape, values: ColumnBuffer, path: string): AddStored | undefined {
  const encoding = encodingOf(shape);
  // These agree on ASCII.
  if (encoding !== "utf8" && encoding !== "ascii" && encoding !== "latin1") return undefined;
  const addIfUtf8 = (view: DataView, at: number, length: number): boolean =>
    ((length <= LONGEST_LOOP_BYTES && isAscii(view, at, length)) ||
      (encoding === "utf8" && isUtf8(new Uint8Array(view.buffer, view.byteOffset + at, length)))) &&
    addBytes(values, view, at, length);
  if (shape.kind === "string") {
    const [size, padding] = [shape.size, paddingOf(shape)];
    return (view, at) => addIfUtf8(view, at, textLength(view, at, size, padding));
  }
  return (view, at, tail) => {
    const { next } = tail!;
    if (addIfUtf8(tail!.view, tail!.follow(view, at, path), tail!.length)) return true;
    tail!.next = next;
    return false;
  };
}

function isAscii(view: DataView, at: number, length: number): boolean {
  let seen = 0;
  for (let i = 0; i < length; i++) seen |= view.getUint8(at + i);
  return seen < 0x80;
}
