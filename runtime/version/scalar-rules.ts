// Which changes of a scalar type keep every value. rules.ts applies them to whole layouts.
import {
  type BigRange,
  bigRangeOf,
  type CountedType,
  countRangeOf,
  countsPerWhole,
  isCounted,
} from "../layout/counts.js";
import type { EnumDefinition, IntegerType, StringType } from "../layout/layout.js";
import { type Sentinel, sentinelOf } from "../layout/nulls.js";
import { ENCODINGS, encodingOf, FLOATS } from "../layout/scalars.js";
import {
  isText,
  type OptionalShape,
  type Shape,
  type TextShape,
  type Width,
} from "../layout/shape.js";
import { match } from "./match.js";

/** A narrowed type can hold some of the values, which a conversion then checks one by one. */
export type Verdict = "allowed" | "narrowed" | "retyped";
const allowedIf = (condition: boolean): Verdict => (condition ? "allowed" : "narrowed");

/** The types that count something exactly. */
export type Quantity = IntegerType | CountedType;

export function isQuantity(shape: Shape): shape is Quantity {
  return shape.kind === "integer" || isCounted(shape);
}

export function quantityRangeOf(type: Quantity): BigRange {
  return type.kind === "integer" ? bigRangeOf(type) : countRangeOf(type);
}

/** Gives how many counts make a one, or a day. */
export function finenessOf(type: Quantity): bigint {
  return type.kind === "integer" ? 1n : countsPerWhole(type);
}

export function holdsAllOf(wide: Width, narrow: Width): boolean {
  return wide.signed === narrow.signed
    ? wide.bits >= narrow.bits
    : wide.signed && wide.bits > narrow.bits;
}

export function judgeScalar(from: Shape, to: Shape): Verdict {
  const isFlag = ({ kind }: Shape): boolean => kind === "bit" || kind === "bool";
  const widensToFloat = (a: Shape, b: Shape): boolean =>
    a.kind === "integer" && a.bits <= 32 && b.kind === "float" && b.bits === 64;
  if ((isFlag(from) && isFlag(to)) || widensToFloat(from, to)) return "allowed";
  if (widensToFloat(to, from)) return "narrowed";
  if (isQuantity(from) && isQuantity(to)) return judgeQuantity(from, to);
  if (from.kind === "float" && to.kind === "float") return allowedIf(to.bits >= from.bits);
  if (from.kind === "string" && to.kind === "string")
    return allowedIf(to.size >= roomNeeded(from, to));
  if (isText(from) && isText(to))
    return allowedIf(to.kind === "tailString" && hasAllCharacters(to, from));
  if (from.kind === "bytes" && to.kind === "tailBytes") return "allowed";
  if (from.kind === "tailBytes" && to.kind === "bytes") return "narrowed";
  if (from.kind === "bytes" && to.kind === "bytes" && from.size !== to.size) return "retyped";
  return from.kind === to.kind ? "allowed" : "retyped";
}

function judgeQuantity(from: Quantity, to: Quantity): Verdict {
  const isTime = ({ kind }: Quantity): boolean => kind === "date" || kind === "timestamp";
  if (isTime(from) !== isTime(to)) return "retyped";
  const factor = finenessOf(to) / finenessOf(from);
  if (factor === 0n || (from.kind === "decimal" && to.kind === "integer")) return "narrowed";
  const [[min, max], [least, most]] = [quantityRangeOf(from), quantityRangeOf(to)];
  return allowedIf(min * factor >= least && max * factor <= most);
}

/** Gives the bytes that `to` needs for any text of `from`, or Infinity if it lacks some characters. */
export function roomNeeded(from: StringType, to: StringType): number {
  const [source, target] = [encodingOf(from), encodingOf(to)];
  if (!hasAllCharacters(to, from)) return Infinity;
  if (source === target) return from.size;
  if (target === "utf8") return from.size * ENCODINGS[source].utf8Growth;
  return target === "utf16" ? from.size * 2 : from.size;
}

function hasAllCharacters(wide: TextShape, narrow: TextShape): boolean {
  return (
    wide.encoding === narrow.encoding ||
    narrow.encoding === "ascii" ||
    encodingOf(wide).startsWith("utf")
  );
}

/** Whether a value of `from`, which `to` holds, would be stored as the number that means null there. */
export function meetsSentinel(from: Shape, to: OptionalShape): boolean {
  const sentinel = sentinelOf(to);
  if (sentinel === undefined) return false;
  const source = sourceOf(sentinel, from.kind === "optional" ? from.value : from, to.value);
  return source !== undefined && !(from.kind === "optional" && Object.is(source, sentinelOf(from)));
}

/** Gives the stored number of `from` that converts to this stored number of `to`, if there is one. */
function sourceOf(stored: Sentinel, from: Shape, to: Shape): Sentinel | undefined {
  if (from.kind === "enum" && to.kind === "enum")
    return memberSourceOf(BigInt(stored), from.definition, to.definition);
  if (from.kind === "float")
    return Object.is(FLOATS[from.bits].round(Number(stored)), stored) ? stored : undefined;
  if (!isQuantity(from) || Object.is(stored, -0) || !Number.isInteger(Number(stored)))
    return undefined;
  const factor = isQuantity(to) ? finenessOf(to) / finenessOf(from) : 1n;
  const count = BigInt(stored);
  return count % factor === 0n ? within(count / factor, quantityRangeOf(from)) : undefined;
}

function memberSourceOf(
  stored: bigint,
  from: EnumDefinition,
  to: EnumDefinition,
): bigint | undefined {
  const pair = match(from.members, to.members).pairs.find(
    ([, { number }]) => BigInt(number) === stored,
  );
  if (pair) return BigInt(pair[0].number);
  return from.open ? within(stored, bigRangeOf(from)) : undefined;
}

function within(count: bigint, [min, max]: BigRange): bigint | undefined {
  return count >= min && count <= max ? count : undefined;
}
