// Conversions between integers, enums, booleans, floats and decimals.
import { i64, integer, u64 } from "../buffer/checks.js";
import { badNumber } from "../buffer/choices.js";
import { readDecimal, writeDecimal } from "../buffer/decimal.js";
import { badValue } from "../buffer/faults.js";
import { getInteger, setInteger } from "../buffer/integers.js";
import type { DecimalType, EnumDefinition, IntegerType } from "../layout/layout.js";
import { type Access, integerAccess } from "../layout/scalar-access.js";
import { FLOATS } from "../layout/scalars.js";
import {
  type CodedShape,
  isLittle,
  nameList,
  rangeOf,
  type Shape,
  sizeOf,
  widthOf,
} from "../layout/shape.js";
import { match } from "./match.js";
import { holdsAllOf } from "./rules.js";
import { type Convert, convertStep, copyStep, fillSteps, type Step } from "./steps.js";

export type NumberMap = (value: number) => number;

/** Gives the access to the stored number of a float, or of a type of whole bytes that is stored as an integer. */
export function numberAccess(shape: Shape): Access<number> {
  const little = isLittle(shape);
  if (shape.kind !== "float")
    return integerAccess(sizeOf(shape), widthOf(shape as CodedShape).signed, little);
  const { get, set } = FLOATS[shape.bits];
  return {
    read: (view, at) => get(view, at, little),
    write: (view, at, value) => set(view, at, value, little),
  };
}

/** Maps the number that `from` stores to the one that `to` does. */
export function numberMap(from: Shape, to: Shape, path: string, lossless: boolean): NumberMap {
  if (from.kind === "enum" && to.kind === "enum")
    return enumMap(from.definition, to.definition, path);
  if (to.kind === "integer") {
    const [min, max] = rangeOf(to);
    return (value) => integer(value, min, max, path);
  }
  if (to.kind !== "float") return (value) => (value === 0 ? 0 : 1);
  const { round, check } = FLOATS[to.bits];
  return (value) =>
    lossless && !Object.is(round(value), value)
      ? badValue(value, `a number that f${to.bits} holds exactly`, path)
      : check(value, path);
}

function enumMap(from: EnumDefinition, to: EnumDefinition, path: string): NumberMap {
  const numbers = new Map(
    match(from.members, to.members).pairs.map(([a, b]) => [a.number, b.number]),
  );
  const names = new Map(from.members.map(({ number, name }) => [number, name]));
  const namedInTarget = new Set(to.members.map(({ number }) => number));
  const matchedInTarget = new Set(numbers.values());
  const [min, max] = rangeOf(to);
  function unmatched(code: number): number {
    const name = names.get(code);
    if (name === undefined && !from.open) badNumber(code, nameList(from.members), path);
    // It travels as its number, unless that would make it another member.
    const isTaken = (name === undefined ? matchedInTarget : namedInTarget).has(code);
    if (to.open && !isTaken) return integer(code, min, max, path);
    return badValue(name ?? code, `one of ${nameList(to.members)}`, path);
  }
  return (code) => numbers.get(code) ?? unmatched(code);
}

export function mappingStep(from: Access<number>, to: Access<number>, map: NumberMap): Step {
  return convertStep((source, at, target, targetAt) =>
    to.write(target, targetAt, map(from.read(source, at))),
  );
}

export function integerSteps(from: IntegerType, to: IntegerType, path: string): Step[] {
  const [fromSize, toSize] = [sizeOf(from), sizeOf(to)];
  const [fromLittle, toLittle] = [isLittle(from), isLittle(to)];
  const widens = holdsAllOf(to, from);
  if (widens && !from.signed && fromLittle && toLittle) {
    return [copyStep(fromSize), ...fillSteps(fromSize, toSize - fromSize)];
  }
  if (fromSize === 8) return [convertStep(fromBigint(from, to, path))];
  if (!widens)
    return [mappingStep(numberAccess(from), numberAccess(to), numberMap(from, to, path, false))];
  const { signed } = from;
  return [
    convertStep((source, at, target, targetAt) =>
      setInteger(
        target,
        targetAt,
        toSize,
        getInteger(source, at, fromSize, signed, fromLittle),
        toLittle,
      ),
    ),
  ];
}

function fromBigint(from: IntegerType, to: IntegerType, path: string): Convert {
  const [fromLittle, toLittle] = [isLittle(from), isLittle(to)];
  const [min, max] = rangeOf(to);
  const read = (view: DataView, at: number): bigint =>
    from.signed ? view.getBigInt64(at, fromLittle) : view.getBigUint64(at, fromLittle);
  if (to.bits === 64) {
    const check = to.signed ? i64 : u64;
    return (source, at, target, targetAt) =>
      target.setBigInt64(targetAt, check(read(source, at), path), toLittle);
  }
  return (source, at, target, targetAt) => {
    const value = getInteger(source, at, 8, from.signed, fromLittle);
    if (value < min || value > max)
      badValue(read(source, at), `an integer from ${min} to ${max}`, path);
    setInteger(target, targetAt, to.bits / 8, value, toLittle);
  };
}

export function decimalStep(from: DecimalType, to: DecimalType, path: string): Step {
  const [fromSize, toSize] = [sizeOf(from), sizeOf(to)];
  const [fromLittle, toLittle] = [isLittle(from), isLittle(to)];
  const factor = 10 ** Math.abs(to.scale - from.scale);
  const [fromLimit, toLimit] = [
    10 ** Math.min(from.precision, 15),
    10 ** Math.min(to.precision, 15),
  ];
  const gainsPlaces = to.scale >= from.scale;
  return convertStep((source, at, target, targetAt) => {
    const units = getInteger(source, at, fromSize, true, fromLittle);
    const scaled = gainsPlaces ? units * factor : units / factor;
    if (
      Math.abs(units) < fromLimit &&
      Math.abs(scaled) < toLimit &&
      (gainsPlaces || units % factor === 0)
    ) {
      return setInteger(target, targetAt, toSize, scaled, toLittle);
    }
    // Long values, and every error, take the codecs' own way.
    const text = readDecimal(source, at, from.precision, from.scale, fromLittle, path);
    writeDecimal(target, targetAt, to.precision, to.scale, toLittle, text, path);
  });
}

export function byteSwapStep(size: number): Step {
  return convertStep((source, at, target, targetAt) => {
    for (let i = 0; i < size; i += 4)
      target.setInt32(targetAt + size - 4 - i, source.getInt32(at + i), true);
  });
}
