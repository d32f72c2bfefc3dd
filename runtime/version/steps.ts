// A plan is a list of steps, each of which sets some of the target's bytes.
import { fill } from "../buffer/bulk.js";
import { bytesAt } from "../buffer/memory.js";
import type { Tail } from "../buffer/tail.js";
import type { Literal } from "../layout/layout.js";
import type { Access } from "../layout/scalar-access.js";

export interface PlanOptions {
  /** Whose names the paths in errors use: those of the side that the program knows. */
  readonly names: "from" | "to";
  /** Refuses to cut or round a value. */
  readonly lossless?: boolean;
  /** Under `lossless`, the values that may go with a field that the target lacks: any by default. */
  readonly mayDrop?: "defaults" | "anything";
}

/** Where two types stand, besides their offsets. */
export interface Site {
  /** The place that errors name. */
  readonly path: string;
  /** These stand for a side that is not whole bytes at its offset. */
  readonly fromBits?: Access<number> | undefined;
  readonly toBits?: Access<number> | undefined;
  /** The stated defaults of the two fields, which the elements take that only one array has. */
  readonly fromDefault?: Literal | undefined;
  readonly toDefault?: Literal | undefined;
}

/** The tails of the two values, where they have one. The source's may be read in any order. */
export interface Tails {
  readonly source: Tail | undefined;
  readonly target: Tail | undefined;
}

export type Convert = (
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  tails?: Tails,
) => void;

/** All steps have the same properties, which keeps the loop that runs them fast. */
export interface Step {
  /** Offsets from the start of the two values. */
  readonly from: number;
  readonly to: number;
  /** The bytes to copy, or 0 for a step with `convert`. */
  readonly size: number;
  readonly convert: Convert | undefined;
  /** It reads nothing, so a target that is used again needs it only once. */
  readonly isConstant: boolean;
}

const LONGEST_COPY_LOOP = 128;

export function copyStep(size: number): Step {
  return { from: 0, to: 0, size, convert: undefined, isConstant: false };
}

export function convertStep(convert: Convert, isConstant = false): Step {
  return { from: 0, to: 0, size: 0, convert, isConstant };
}

export function fillSteps(offset: number, size: number, byte = 0): Step[] {
  const step = convertStep((_, __, target, to) => fill(target, to, size, byte), true);
  return size > 0 ? moved([step], 0, offset) : [];
}

export function constantStep(template: DataView): Step {
  return convertStep(
    (_, __, target, to) => copy(template, 0, target, to, template.byteLength),
    true,
  );
}

export function moved(steps: readonly Step[], fromBy: number, toBy: number): Step[] {
  return steps.map(({ from, to, size, convert, isConstant }) => ({
    from: from + fromBy,
    to: to + toBy,
    size,
    convert,
    isConstant,
  }));
}

/** Makes one copy of those that are neighbours in both layouts. */
export function merged(steps: readonly Step[]): Step[] {
  const result: Step[] = [];
  for (const step of steps) {
    const last = result.at(-1);
    const joins =
      last &&
      !last.convert &&
      !step.convert &&
      last.from + last.size === step.from &&
      last.to + last.size === step.to;
    if (joins)
      result.splice(-1, 1, ...moved([copyStep(last.size + step.size)], last.from, last.to));
    else result.push(step);
  }
  return result;
}

export function copy(
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  size: number,
): void {
  if (size < 4) {
    for (let i = 0; i < size; i++) target.setUint8(to + i, source.getUint8(from + i));
  } else if (size <= LONGEST_COPY_LOOP) {
    const last = size - 4;
    for (let i = 0; i < last; i += 4)
      target.setInt32(to + i, source.getInt32(from + i, true), true);
    target.setInt32(to + last, source.getInt32(from + last, true), true);
  } else {
    bytesAt(target, to, size).set(bytesAt(source, from, size));
  }
}

export function run(
  steps: readonly Step[],
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  tails?: Tails,
): void {
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i]!;
    const at = from + step.from;
    const targetAt = to + step.to;
    const { size, convert } = step;
    if (convert === undefined) copy(source, at, target, targetAt, size);
    else convert(source, at, target, targetAt, tails);
  }
}
