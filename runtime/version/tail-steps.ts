// Conversions of strings and bytes of which at least one side lies in a tail.
import { STRICT } from "../buffer/text-rules.js";
import { accessOf } from "../layout/access.js";
import { canonicalType } from "../layout/fingerprint.js";
import { textAccess } from "../layout/scalar-access.js";
import { isText, type Shape, textRules } from "../layout/shape.js";
import { convertStep, copy, type PlanOptions, type Step } from "./steps.js";

export function contentStep(from: Shape, to: Shape, path: string, { lossless }: PlanOptions): Step {
  if (canonicalType(from) === canonicalType(to))
    return convertStep((source, at, target, targetAt, tails) => {
      const start = tails!.source!.follow(source, at, path);
      const { view, length } = tails!.source!;
      copy(
        view,
        start,
        tails!.target!.view,
        tails!.target!.reserve(target, targetAt, length, length, path),
        length,
      );
    });
  // A key must not be cut, whichever of the two layouts says that it is one.
  const mayCut = !lossless && !(isText(from) && from.strict);
  const { read } = accessOf(from, path);
  const { write } = isText(to)
    ? textAccess(to, path, textRules(to) | (mayCut ? 0 : STRICT))
    : accessOf(to, path);
  return convertStep((source, at, target, targetAt, tails) =>
    write(target, targetAt, read(source, at, tails!.source), tails!.target),
  );
}
