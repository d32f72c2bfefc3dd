// Conversions between integers, decimals, dates and timestamps, which all count something exactly.
import { getCount, setCount } from "../buffer/bigints.js";
import { decimalCount, decimalText } from "../buffer/decimal.js";
import { badValue } from "../buffer/faults.js";
import type { IntegerType } from "../layout/layout.js";
import { type Access, scalarAccess, wideIntegerAccess } from "../layout/scalar-access.js";
import { isLittle, sizeOf, storedNumberOf } from "../layout/shape.js";
import { spellInFull } from "../layout/spelling.js";
import { finenessOf, holdsAllOf, type Quantity, quantityRangeOf } from "./scalar-rules.js";
import { type Convert, convertStep, copyStep, fillSteps, type Site, type Step } from "./steps.js";

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function countSteps(from: Quantity, to: Quantity, site: Site): Step[] {
  const exact = exactConversion(from, to, site);
  const [stored, toStored] = [storedNumberOf(from), storedNumberOf(to)] as (
    IntegerType | undefined
  )[];
  if (!stored || !toStored || site.fromBits || site.toBits) return [convertStep(exact)];
  const [size, toSize, little, toLittle] = [sizeOf(from), sizeOf(to), isLittle(from), isLittle(to)];
  const { signed } = stored;
  if (
    from.kind === "integer" &&
    to.kind === "integer" &&
    holdsAllOf(to, from) &&
    !signed &&
    little &&
    toLittle
  )
    return [copyStep(size), ...fillSteps(size, toSize - size)];

  const [[min, max], [least, most]] = [safeRangeOf(from), safeRangeOf(to)];
  const factor = Number(finenessOf(to) / finenessOf(from));
  const divisor = Number(finenessOf(from) / finenessOf(to));
  const step = convertStep((source, at, target, targetAt) => {
    const count = getCount(source, at, size, signed, little);
    const scaled = factor > 0 ? count * factor : count % divisor === 0 ? count / divisor : NaN;
    if (count >= min && count <= max && scaled >= least && scaled <= most)
      setCount(target, targetAt, toSize, scaled, toLittle);
    // Long counts, and every error, take the way of bigints.
    else exact(source, at, target, targetAt);
  });
  return [step];
}

/** Gives the part of a type's range in which a number is exact. */
function safeRangeOf(type: Quantity): [min: number, max: number] {
  const [min, max] = quantityRangeOf(type);
  return [Number(min < -MAX_SAFE ? -MAX_SAFE : min), Number(max > MAX_SAFE ? MAX_SAFE : max)];
}

function exactConversion(from: Quantity, to: Quantity, { path, fromBits, toBits }: Site): Convert {
  const [{ read }, { write }] = [countAccess(from, path, fromBits), countAccess(to, path, toBits)];
  const [[min, max], [least, most]] = [quantityRangeOf(from), quantityRangeOf(to)];
  const [fineness, toFineness] = [finenessOf(from), finenessOf(to)];
  const expected =
    to.kind === "integer"
      ? `an integer from ${least} to ${most}`
      : `a value that ${spellInFull(to)} holds exactly`;
  return (source, at, target, targetAt) => {
    const count = read(source, at);
    const scaled = (count * toFineness) / fineness;
    const fits = scaled >= least && scaled <= most && scaled * fineness === count * toFineness;
    if (fits && count >= min && count <= max) return write(target, targetAt, scaled);
    // Reading throws first if the bytes are no value at all.
    const value =
      from.kind === "integer"
        ? from.bits < 64
          ? Number(count)
          : count
        : scalarAccess(from, path).read(source, at);
    badValue(value instanceof Date ? value.toISOString() : value, expected, path);
  };
}

/** `bits` stands for an integer that is not whole bytes at its offset. */
function countAccess(
  type: Quantity,
  path: string,
  bits: Access<number> | undefined,
): Access<bigint> {
  if (bits)
    return {
      read: (view, at) => BigInt(bits.read(view, at)),
      write: (view, at, count) => bits.write(view, at, Number(count)),
    };
  if (type.kind !== "decimal" || type.stored !== "comp3")
    return wideIntegerAccess(storedNumberOf(type) as IntegerType, isLittle(type));
  const { read, write } = scalarAccess(type, path);
  return {
    read: (view, at) => decimalCount(read(view, at), type.precision, type.scale, path),
    write: (view, at, count) => write(view, at, decimalText(count, type.scale)),
  };
}
