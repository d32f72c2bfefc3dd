import { type Tail, TailCursor } from "../buffer/tail.js";
import { stage, unstage, type WriteWithTail } from "../buffer/whole.js";
import { FixrecError } from "../errors.js";
import { pointerCheckOf } from "../layout/pointers.js";
import type { Access } from "../layout/scalar-access.js";
import { rootHasTail, type RootShape } from "../layout/shape.js";
import { checkAllowLoss, type ConversionOptions } from "./options.js";
import { Planner } from "./planner.js";
import { Comparison, subjectOf } from "./rules.js";
import { type PlanOptions, run, type Step } from "./steps.js";

/** The steps from one layout's bytes to another's. Throws `incompatible` if there are none. */
export function planConversion(from: RootShape, to: RootShape, options: PlanOptions): Step[] {
  const { objections } = new Comparison().add(from, to);
  const fatal = objections.find(({ convertible }) => !convertible);
  if (fatal)
    throw new FixrecError(
      "incompatible",
      `cannot convert ${from.name}: ${subjectOf(fatal)} ${fatal.reason}`,
    );
  return new Planner(options).root(from, to);
}

interface Source {
  readonly view: DataView;
  readonly at: number;
  readonly tail: Tail | undefined;
}

/** Converts one value. Each side has its tail if its type has one. */
export type ConvertWithTails = (
  source: DataView,
  from: number,
  sourceTail: Tail | undefined,
  target: DataView,
  to: number,
  targetTail: Tail | undefined,
) => void;

/**
 * Runs the steps from `from`, which take the source's content in the target's order. So the source's
 * pointers are first checked in their own order, which leaves its tail as reading it would.
 */
export function converterWithTails(from: RootShape, steps: readonly Step[]): ConvertWithTails {
  const checkPointers = pointerCheckOf(from);
  return (source, at, sourceTail, target, to, targetTail) => {
    let checked: TailCursor | undefined;
    if (sourceTail) {
      // A target that ran out of room starts again.
      sourceTail.next = sourceTail.start;
      checkPointers(source, at, sourceTail);
      checked = new TailCursor(sourceTail.view, sourceTail.start, sourceTail.end);
      checked.isChecked = true;
    }
    run(steps, source, at, target, to, { source: checked, target: targetTail });
  };
}

/** Node.js 24 takes stores near a view's end for out of bounds, and stops compiling them inline. */
const SLACK_BYTES = 256;

const scratchFor = ({ size }: RootShape): DataView =>
  new DataView(new ArrayBuffer(size + SLACK_BYTES));

/** Reads `stored` bytes as values of `known`, which `read` can read. */
export function convertingReader<T>(
  stored: RootShape,
  known: RootShape,
  read: Access<T>["read"],
  options: ConversionOptions = {},
): Access<T>["read"] {
  const lossless = !checkAllowLoss(options);
  // A program that has no use for a field loses nothing by passing over it.
  const steps = planConversion(stored, known, { names: "to", lossless, mayDrop: "anything" });
  if (rootHasTail(stored) || rootHasTail(known)) {
    const convert = converterWithTails(stored, steps);
    const write: WriteWithTail<Source> = (target, to, { view, at, tail }, targetTail) =>
      convert(view, at, tail, target, to, targetTail);
    return (view, at, tail) => {
      const staged = stage(write, { view, at, tail }, known.size);
      try {
        return read(staged.view, 0, staged.tail);
      } finally {
        unstage(staged);
      }
    };
  }
  const varying = steps.filter((step) => !step.isConstant);
  let spare: DataView | undefined;
  return (view, at) => {
    // The spare is taken while in use, since a `@custom` module may call back into this reader.
    const scratch = spare ?? scratchFor(known);
    run(spare ? varying : steps, view, at, scratch, 0);
    spare = undefined;
    const value = read(scratch, 0);
    spare = scratch;
    return value;
  };
}

/** Writes values of `known`, which `write` can write, as `stored` bytes. */
export function convertingWriter<T>(
  stored: RootShape,
  known: RootShape,
  write: Access<T>["write"],
  options: ConversionOptions = {},
): Access<T>["write"] {
  const lossless = !checkAllowLoss(options);
  // Planned at the first write: a layout that cannot be written can still be read.
  let steps: Step[] | undefined;
  const plan = (): Step[] =>
    planConversion(known, stored, { names: "from", lossless, mayDrop: "defaults" });
  if (rootHasTail(stored) || rootHasTail(known))
    return (view, at, value, tail) => {
      steps ??= plan();
      const staged = stage(write, value, known.size);
      try {
        staged.tail.isChecked = true;
        run(steps, staged.view, 0, view, at, { source: staged.tail, target: tail });
      } finally {
        unstage(staged);
      }
    };
  let spare: DataView | undefined;
  return (view, at, value) => {
    steps ??= plan();
    const scratch = spare ?? scratchFor(known);
    spare = undefined;
    write(scratch, 0, value);
    spare = scratch;
    run(steps, scratch, 0, view, at);
  };
}
