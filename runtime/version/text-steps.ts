import { fill } from "../buffer/bulk.js";
import { readText } from "../buffer/text-read.js";
import { STRICT } from "../buffer/text-rules.js";
import { writeText } from "../buffer/text-write.js";
import type { StringType } from "../layout/layout.js";
import { textRules } from "../layout/shape.js";
import { convertStep, copy, copyStep, fillSteps, type PlanOptions, type Step } from "./steps.js";

export function textSteps(
  from: StringType,
  to: StringType,
  path: string,
  { lossless, names }: PlanOptions,
): Step[] {
  const padding = to.pad ? 32 : 0;
  const sameEncoding = from.encoding === to.encoding;
  if (sameEncoding && from.pad === to.pad && to.size >= from.size) {
    return [copyStep(from.size), ...fillSteps(from.size, to.size - from.size, padding)];
  }
  // A key must not be cut, whichever of the two layouts says that it is one.
  const mayCut = !lossless && !from.strict && !to.strict;
  // Stored text has to stay readable, so a key's trailing spaces stop only the program's own writes.
  const keepsSpaces = to.pad && (lossless || (!mayCut && names === "from"));
  const [readRules, writeRules] = [textRules(from), textRules(to) & ~STRICT];
  const step = convertStep((source, at, target, targetAt) => {
    let length = 0;
    let seen = 0;
    for (let byte; length < from.size && (byte = source.getUint8(at + length)) !== 0; length++)
      seen |= byte;
    if (from.pad) while (length > 0 && source.getUint8(at + length - 1) === 32) length--;
    const losesSpaces = keepsSpaces && length > 0 && source.getUint8(at + length - 1) === 32;
    if ((sameEncoding || seen < 128) && length <= to.size && !losesSpaces) {
      copy(source, at, target, targetAt, length);
      return fill(target, targetAt + length, to.size - length, padding);
    }
    const text = readText(source, at, from.size, path, readRules);
    writeText(target, targetAt, to.size, text, path, mayCut ? writeRules : writeRules | STRICT);
  });
  return [step];
}
