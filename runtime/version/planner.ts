// Builds the steps for two shapes that the rules have found convertible.
import { badNumber } from "../buffer/choices.js";
import { badValue, within } from "../buffer/faults.js";
import { canonicalType } from "../layout/fingerprint.js";
import type { Renamed } from "../layout/layout.js";
import { presenceOf } from "../layout/nulls.js";
import { integerAccess } from "../layout/scalar-access.js";
import {
  armOffset,
  armSize,
  gapsOf,
  hasTail,
  isLittle,
  isPointer,
  nameList,
  type OptionalShape,
  presenceSize,
  type RecordShape,
  rootHasTail,
  type RootShape,
  type Shape,
  sizeOf,
  type UnionShape,
} from "../layout/shape.js";
import { countSteps } from "./count-steps.js";
import { bitsOf, defaultStep, requireDefaultStep } from "./default-steps.js";
import { match } from "./match.js";
import { mappingStep, numberAccess, numberMap } from "./number-steps.js";
import { hasSameBytes } from "./rules.js";
import { isQuantity } from "./scalar-rules.js";
import { sequenceStep } from "./sequence-steps.js";
import {
  convertStep,
  copyStep,
  fillSteps,
  merged,
  moved,
  type PlanOptions,
  run,
  type Site,
  type Step,
} from "./steps.js";
import { contentStep } from "./tail-steps.js";
import { textSteps } from "./text-steps.js";

/** Past this a nested record's steps are called, not repeated, which keeps every plan small. */
const MOST_INLINED_STEPS = 16;

export class Planner {
  readonly #options: PlanOptions;
  readonly #planned = new Map<RootShape, Map<RootShape, Step[]>>();

  constructor(options: PlanOptions) {
    this.#options = options;
  }

  root(from: RootShape, to: RootShape): Step[] {
    if (from.kind !== "protocol" && !rootHasTail(to) && hasSameBytes(from, to))
      return [copyStep(to.size)];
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
        ? this.#types(source.type, field.type, {
            path,
            fromBits: bitsOf(source),
            toBits: bitsOf(field),
            fromDefault: source.default,
            toDefault: field.default,
          })
        : [defaultStep(field)];
      // Members keep the rest of their unit, so its spare bits are cleared first.
      const startsUnit = field.bits && to.fields[i - 1]?.offset !== field.offset;
      const clear = startsUnit ? fillSteps(0, field.bits.unitSize) : [];
      return moved([...clear, ...steps], source?.offset ?? 0, field.offset);
    });
    return merged([...checks, ...gaps, ...fields]);
  }

  #types(from: Shape, to: Shape, site: Site): Step[] {
    const { path, fromBits, toBits } = site;
    if (!fromBits && !toBits && !hasTail(to) && canonicalType(from) === canonicalType(to))
      return [copyStep(sizeOf(to))];
    if (from.kind === "optional")
      return [absenceStep(from, to, this.#types(from.value, to, site), path)];
    if (to.kind === "optional") {
      const value = moved(this.#types(from, to.value, site), 0, presenceSize(to));
      if (to.null === undefined) return [...fillSteps(0, 1, 1), ...value];
      const { markPresent } = presenceOf(to, path);
      return [...value, convertStep((_, __, target, at) => markPresent(target, at))];
    }
    if ("element" in from && "element" in to)
      return [sequenceStep(from, to, site, (...element) => this.#types(...element))];
    if ((from.kind === "record" || from.kind === "union") && to.kind === from.kind) {
      return nested(this.root(from.definition, to.definition), path);
    }
    if (isPointer(from) || isPointer(to)) return [contentStep(from, to, path, this.#options)];
    if (from.kind === "string" && to.kind === "string")
      return textSteps(from, to, path, this.#options);
    if (isQuantity(from) && isQuantity(to)) return countSteps(from, to, site);
    return [
      mappingStep(
        fromBits ?? numberAccess(from),
        toBits ?? numberAccess(to),
        numberMap(from, to, path, this.#options.lossless ?? false),
      ),
    ];
  }

  #union(from: UnionShape, to: UnionShape): Step {
    const name = this.#name(from, to);
    const fromTag = integerAccess(from.tagSize, false, isLittle(from));
    const toTag = integerAccess(to.tagSize, false, isLittle(to));
    const arms = new Map(
      match(from.arms, to.arms).pairs.map(([source, target]) => {
        const value =
          source.type && target.type
            ? this.#types(source.type, target.type, { path: `${name}.value` })
            : [];
        const end = armOffset(to) + armSize(target);
        const padding =
          to.kind === "union"
            ? [
                ...fillSteps(to.tagSize, armOffset(to) - to.tagSize),
                ...fillSteps(end, to.size - end),
              ]
            : [];
        return [
          source.number,
          {
            number: target.number,
            steps: [...moved(value, armOffset(from), armOffset(to)), ...padding],
          },
        ];
      }),
    );
    function unmatched(tag: number): never {
      const arm =
        from.arms.find(({ number }) => number === tag) ?? badNumber(tag, nameList(from.arms), name);
      return badValue(arm.name, `a kind that is one of ${nameList(to.arms)}`, name);
    }
    return convertStep((source, at, target, targetAt, tails) => {
      const tag = fromTag.read(source, at);
      const arm = arms.get(tag) ?? unmatched(tag);
      toTag.write(target, targetAt, arm.number);
      run(arm.steps, source, at, target, targetAt, tails);
    });
  }
}

/** `present` converts the optional's value. */
function absenceStep(from: OptionalShape, to: Shape, present: readonly Step[], path: string): Step {
  const { isPresent } = presenceOf(from, path);
  const skip = presenceSize(from);
  const writeNull =
    to.kind === "optional" ? presenceOf(to, path).writeNull : () => badValue(null, "a value", path);
  return convertStep((source, at, target, targetAt, tails) => {
    if (isPresent(source, at)) run(present, source, at + skip, target, targetAt, tails);
    else writeNull(target, targetAt);
  });
}

function nested(steps: Step[], path: string): Step[] {
  const cannotFail = steps.every((step) => !step.convert || step.isConstant);
  if (cannotFail && steps.length <= MOST_INLINED_STEPS) return steps;
  const step = convertStep((source, at, target, targetAt, tails) => {
    try {
      run(steps, source, at, target, targetAt, tails);
    } catch (error) {
      throw within(error, path);
    }
  });
  return [step];
}
