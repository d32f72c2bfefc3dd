import { FixrecError } from "../errors.js";
import type { Access } from "../layout/scalar-access.js";
import type { RootShape } from "../layout/shape.js";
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
  let spare: DataView | undefined;
  return (view, at, value) => {
    steps ??= planConversion(known, stored, { names: "from", lossless, mayDrop: "defaults" });
    const scratch = spare ?? scratchFor(known);
    spare = undefined;
    write(scratch, 0, value);
    spare = scratch;
    run(steps, scratch, 0, view, at);
  };
}
