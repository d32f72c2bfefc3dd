// A plain number is digits, with perhaps a minus before them and the column's decimal mark among them.
import {
  countRangeOf,
  type DecimalType,
  FLOATS,
  type FloatType,
  type IntegerType,
  isBigInteger,
  isLittle,
  rangeOf,
  setCount,
  sizeOf,
} from "../../../../../runtime/internal/values.js";
import { POWERS_OF_TEN } from "../../../exact-floats.js";
import type { Column } from "../column.js";
import { nearestQuotient, setLongCount } from "./arithmetic.js";
import { isDigit, MINUS, type PlainCell, POINT, type Target, ZERO } from "./cell.js";

const COMMA = 0x2c;
/** One more digit keeps a smaller integer exact. */
const FULL_HEAD = 9e14;
const MAX_TAIL_DIGITS = 7;

/** The digits of the last number that was scanned, in the parts that arithmetic.ts takes. */
class Numeral {
  sign = 1;
  // The fractions make the engine store these fields as floats from the start.
  head = 0.5;
  tail = 0.5;
  tailDigits = 0;
  /** This many of the digits follow the mark. */
  places = 0;

  /** Until the column has shown which decimal mark it uses, only whole numbers are plain. */
  scan(bytes: Uint8Array, start: number, end: number, column: Column): boolean {
    const first = bytes[start] === MINUS ? start + 1 : start;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let places = 0;
    for (let at = first; at < end; at++) {
      const byte = bytes[at]!;
      if (!isDigit(byte)) {
        if (places > 0 || at === first || at === end - 1 || byte !== markOf(column)) return false;
        places = end - at - 1;
      } else if (head < FULL_HEAD) {
        head = head * 10 + (byte - ZERO);
      } else {
        tail = tail * 10 + (byte - ZERO);
        tailDigits++;
      }
    }
    this.sign = first > start ? -1 : 1;
    this.head = head;
    this.tail = tail;
    this.tailDigits = tailDigits;
    this.places = places;
    return first < end && tailDigits <= MAX_TAIL_DIGITS && places < POWERS_OF_TEN.length;
  }
}

const numeral = new Numeral();

function markOf({ convention }: Column): number {
  const choice = convention?.choice;
  return choice === "point" ? POINT : choice === "comma" ? COMMA : -1;
}

export function plainInteger(type: IntegerType, column: Column, target: Target): PlainCell {
  const { record, at } = target;
  const [min, max] = rangeOf(type);
  const [size, little] = [sizeOf(type), isLittle(type)];
  const takesLong = isBigInteger(type) && size === 8;
  return (bytes, start, end) => {
    if (!numeral.scan(bytes, start, end, column) || numeral.places > 0) return false;
    const { sign, head, tailDigits, tail } = numeral;
    const value = sign * head;
    if (value < min || value > max) return false;
    if (tailDigits > 0)
      return takesLong && setLongCount(record.view, at, little, value, tailDigits, sign * tail);
    setCount(record.view, at, size, value, little);
    return true;
  };
}

export function plainDecimal(type: DecimalType, column: Column, { record, at }: Target): PlainCell {
  const [min, max] = countRangeOf(type).map(Number) as [number, number];
  const [size, little] = [sizeOf(type), isLittle(type)];
  const { scale } = type;
  return (bytes, start, end) => {
    if (!numeral.scan(bytes, start, end, column) || numeral.tailDigits > 0) return false;
    const count = numeral.sign * numeral.head * (POWERS_OF_TEN[scale - numeral.places] ?? NaN);
    if (!(count >= min && count <= max && Math.abs(count) <= Number.MAX_SAFE_INTEGER)) return false;
    setCount(record.view, at, size, count, little);
    return true;
  };
}

export function plainFloat(type: FloatType, column: Column, { record, at }: Target): PlainCell {
  const { round, set } = FLOATS[type.bits];
  const little = isLittle(type);
  const isDouble = type.bits === 64;
  return (bytes, start, end) => {
    if (!numeral.scan(bytes, start, end, column)) return false;
    const { sign, head, tailDigits, tail, places } = numeral;
    // One division of two exact numbers rounds correctly.
    const value =
      sign *
      (tailDigits === 0
        ? head / POWERS_OF_TEN[places]!
        : nearestQuotient(head, tailDigits, tail, places));
    if (!Number.isFinite(isDouble ? value : round(value))) return false;
    if (isDouble) record.view.setFloat64(at, value, little);
    else set(record.view, at, value, little);
    return true;
  };
}
