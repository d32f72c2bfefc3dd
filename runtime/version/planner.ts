// Builds the steps for two shapes that the rules have found convertible.
import { zero } from "../buffer/bulk.js";
import { badNumber } from "../buffer/choices.js";
import { isPresent } from "../buffer/containers.js";
import { badValue, within } from "../buffer/faults.js";
import { getBits, putBits } from "../buffer/integers.js";
import { FixrecError } from "../errors.js";
import { lengthAccess } from "../layout/access.js";
import { canonicalType } from "../layout/fingerprint.js";
import type { Renamed } from "../layout/layout.js";
import { type Access, integerAccess, lowBits } from "../layout/scalar-access.js";
import {
  armSize,
  countSize,
  gapsOf,
  isCoded,
  isLittle,
  isSubByte,
  nameList,
  type RecordShape,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  type UnionShape,
  widthOf,
} from "../layout/shape.js";
import { bitsOf, defaultStep, requireDefaultStep } from "./default-steps.js";
import { match } from "./match.js";
import {
  byteSwapStep,
  decimalStep,
  integerSteps,
  mappingStep,
  numberAccess,
  numberMap,
} from "./number-steps.js";
import { hasSameBytes } from "./rules.js";
import {
  convertStep,
  copy,
  copyStep,
  INLINED_WIDENINGS,
  fillSteps,
  merged,
  moved,
  type PlanOptions,
  run,
  type Step,
} from "./steps.js";
import { textSteps } from "./text-steps.js";

/** Past this a nested record's steps are called, not repeated, which keeps every plan small. */
const MOST_INLINED_STEPS = 16;

type ConvertElement = (
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  index: number,
) => void;

export class Planner {
  readonly #options: PlanOptions;
  readonly #planned = new Map<RootShape, Map<RootShape, Step[]>>();

  constructor(options: PlanOptions) {
    this.#options = options;
  }

  root(from: RootShape, to: RootShape): Step[] {
    if (from.kind !== "protocol" && hasSameBytes(from, to)) return [copyStep(to.size)];
    const planned = this.#planned.get(from) ?? new Map<RootShape, Step[]>();
    this.#planned.set(from, planned);
    const steps =
      planned.get(to) ??
      (from.kind === "record"
        ? this.#record(from, to as RecordShape)
        : [this.#union(from, to as UnionShape)]);
    planned.set(to, steps);
    return steps;
  }

  #name(from: Renamed, to: Renamed): string {
    return (this.#options.names === "from" ? from : to).name;
  }

  #record(from: RecordShape, to: RecordShape): Step[] {
    const { pairs, onlyInFrom } = match(from.fields, to.fields);
    const sources = new Map(pairs.map(([source, target]) => [target, source]));
    const { lossless, mayDrop } = this.#options;
    const checks = (lossless && mayDrop === "defaults" ? onlyInFrom : []).flatMap((field) =>
      moved([requireDefaultStep(field, `${this.#name(from, to)}.${field.name}`)], field.offset, 0),
    );
    const gaps = gapsOf(to).flatMap(({ offset, size }) => fillSteps(offset, size));
    const fields = to.fields.flatMap((field, i) => {
      const source = sources.get(field);
      const path = `${this.#name(from, to)}.${this.#name(source ?? field, field)}`;
      const steps = source
        ? this.#types(source.type, field.type, path, bitsOf(source), bitsOf(field))
        : [defaultStep(field)];
      // Members keep the rest of their unit, so its spare bits are cleared first.
      const startsUnit = field.bits && to.fields[i - 1]?.offset !== field.offset;
      const clear = startsUnit ? fillSteps(0, field.bits.unitSize) : [];
      return moved([...clear, ...steps], source?.offset ?? 0, field.offset);
    });
    return merged([...checks, ...gaps, ...fields]);
  }

  /** `fromBits` and `toBits` stand for a side that is not whole bytes at its offset. */
  #types(
    from: Shape,
    to: Shape,
    path: string,
    fromBits?: Access<number>,
    toBits?: Access<number>,
  ): Step[] {
    if (!fromBits && !toBits) {
      const [fromForm, toForm] = [canonicalType(from), canonicalType(to)];
      if (fromForm === toForm) return [copyStep(sizeOf(to))];
      const widening = INLINED_WIDENINGS.get(`${fromForm} ${toForm}`);
      if (widening) return [convertStep(widening)];
    }
    if (from.kind === "optional") {
      const inner = this.#types(from.value, to, path, undefined, toBits);
      return [absenceStep(inner, to, path)];
    }
    if (to.kind === "optional") {
      return [...fillSteps(0, 1, 1), ...moved(this.#types(from, to.value, path, fromBits), 0, 1)];
    }
    if ("element" in from && "element" in to) return [this.#sequence(from, to, path)];
    if ((from.kind === "record" || from.kind === "union") && to.kind === from.kind) {
      return nested(this.root(from.definition, to.definition), path);
    }
    if (from.kind === "string" && to.kind === "string")
      return textSteps(from, to, path, this.#options);
    if (from.kind === "decimal" && to.kind === "decimal") return [decimalStep(from, to, path)];
    if (from.kind === "date" || from.kind === "timestamp") return [byteSwapStep(sizeOf(to))];
    if (from.kind === "integer" && to.kind === "integer" && !fromBits && !toBits)
      return integerSteps(from, to, path);
    return [
      mappingStep(
        fromBits ?? numberAccess(from),
        toBits ?? numberAccess(to),
        numberMap(from, to, path, this.#options.lossless ?? false),
      ),
    ];
  }

  #sequence(from: SequenceShape, to: SequenceShape, path: string): Step {
    const [fromLength, toLength] = [lengthAccess(from, path), lengthAccess(to, path)];
    const [fromSkip, toSkip] = [countSize(from), countSize(to)];
    const room = sizeOf(to) - toSkip;
    // Sub-byte elements are added to bytes that start as zeros.
    const filledSize = isSubByte(to.element) ? 0 : sizeOf(to.element);
    const isBulkCopy = filledSize > 0 && canonicalType(from.element) === canonicalType(to.element);
    const convertElement = this.#element(from.element, to.element);
    return convertStep((source, at, target, targetAt) => {
      const count = fromLength.read(source, at);
      if (count > to.length) {
        throw new FixrecError(
          "invalid-value",
          `expected an array of up to ${to.length}, got an array of ${count}`,
          { path },
        );
      }
      toLength.write(target, targetAt, count);
      zero(target, targetAt + toSkip + count * filledSize, room - count * filledSize);
      if (isBulkCopy)
        return copy(source, at + fromSkip, target, targetAt + toSkip, count * filledSize);
      let i = 0;
      try {
        for (; i < count; i++) convertElement(source, at + fromSkip, target, targetAt + toSkip, i);
      } catch (error) {
        throw within(error, path, i);
      }
    });
  }

  /** A sub-byte element has no offset of its own, so its access takes the index from here. */
  #element(from: Shape, to: Shape): ConvertElement {
    let index = 0;
    const subByteAccess = (shape: Shape): Access<number> | undefined => {
      if (!isCoded(shape) || !isSubByte(shape)) return undefined;
      const width = widthOf(shape);
      return {
        read: (view, start) => lowBits(getBits(view, start, index, width.bits), width),
        write: (view, start, code) => putBits(view, start, index, width.bits, code),
      };
    };
    const steps = this.#types(from, to, "", subByteAccess(from), subByteAccess(to));
    const [fromStride = 0, toStride = 0] = [from, to].map((shape) =>
      isSubByte(shape) ? 0 : sizeOf(shape),
    );
    return (source, start, target, targetStart, i) => {
      index = i;
      run(steps, source, start + i * fromStride, target, targetStart + i * toStride);
    };
  }

  #union(from: UnionShape, to: UnionShape): Step {
    const name = this.#name(from, to);
    const fromTag = integerAccess(from.tagSize, false, isLittle(from));
    const toTag = integerAccess(to.tagSize, false, isLittle(to));
    const arms = new Map(
      match(from.arms, to.arms).pairs.map(([source, target]) => {
        const value =
          source.type && target.type ? this.#types(source.type, target.type, `${name}.value`) : [];
        const end = to.tagSize + armSize(target);
        const padding = to.kind === "union" ? fillSteps(end, to.size - end) : [];
        return [
          source.number,
          { number: target.number, steps: [...moved(value, from.tagSize, to.tagSize), ...padding] },
        ];
      }),
    );
    function unmatched(tag: number): never {
      const arm =
        from.arms.find(({ number }) => number === tag) ?? badNumber(tag, nameList(from.arms), name);
      return badValue(arm.name, `a kind that is one of ${nameList(to.arms)}`, name);
    }
    return convertStep((source, at, target, targetAt) => {
      const tag = fromTag.read(source, at);
      const arm = arms.get(tag) ?? unmatched(tag);
      toTag.write(target, targetAt, arm.number);
      run(arm.steps, source, at, target, targetAt);
    });
  }
}

/** `present` converts the optional's value. */
function absenceStep(present: readonly Step[], to: Shape, path: string): Step {
  const size = sizeOf(to);
  return convertStep((source, at, target, targetAt) => {
    if (isPresent(source, at, path)) run(present, source, at + 1, target, targetAt);
    else if (to.kind === "optional") zero(target, targetAt, size);
    else badValue(null, "a value", path);
  });
}

function nested(steps: Step[], path: string): Step[] {
  const cannotFail = steps.every((step) => !step.convert || step.isConstant);
  if (cannotFail && steps.length <= MOST_INLINED_STEPS) return steps;
  const step = convertStep((source, at, target, targetAt) => {
    try {
      run(steps, source, at, target, targetAt);
    } catch (error) {
      throw within(error, path);
    }
  });
  return [step];
}
