// Conversions between enums, booleans and floats, and between a float and an integer.
import { integer } from "../buffer/checks.js";
import { badNumber } from "../buffer/choices.js";
import { badValue } from "../buffer/faults.js";
import type { EnumDefinition } from "../layout/layout.js";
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
import { convertStep, type Step } from "./steps.js";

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
