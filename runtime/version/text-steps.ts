import { fill } from "../buffer/bulk.js";
import { STRICT } from "../buffer/text-rules.js";
import type { StringType } from "../layout/layout.js";
import { textAccess } from "../layout/scalar-access.js";
import { paddingOf } from "../layout/scalars.js";
import { textRules } from "../layout/shape.js";
import {
  type Convert,
  convertStep,
  copy,
  copyStep,
  fillSteps,
  type PlanOptions,
  type Step,
} from "./steps.js";

export function textSteps(
  from: StringType,
  to: StringType,
  path: string,
  { lossless, names }: PlanOptions,
): Step[] {
  const [fromPadding, padding] = [paddingOf(from), paddingOf(to)];
  const isBytewise = from.encoding !== "utf16" && to.encoding !== "utf16";
  const sameEncoding = from.encoding === to.encoding;
  if (isBytewise && sameEncoding && from.pad === to.pad && to.size >= from.size) {
    return [copyStep(from.size), ...fillSteps(from.size, to.size - from.size, padding)];
  }
  // A key must not be cut, whichever of the two layouts says that it is one.
  const mayCut = !lossless && !from.strict && !to.strict;
  // Stored text has to stay readable, so a key's trailing padding stops only the program's own writes.
  const keepsEnd = padding !== 0 && (lossless || (!mayCut && names === "from"));
  const { read } = textAccess(from, path);
  const { write } = textAccess(to, path, mayCut ? textRules(to) : textRules(to) | STRICT);
  const padCharacter = keepsEnd ? "" : paddingCharacterOf(to);
  const recode: Convert = (source, at, target, targetAt) => {
    const text = read(source, at) as string;
    let end = text.length;
    while (!mayCut && end > 0 && text[end - 1] === padCharacter) end--;
    write(target, targetAt, text.slice(0, end));
  };
  if (!isBytewise) return [convertStep(recode)];

  const sharesAscii = from.encoding !== "ebcdic" && to.encoding !== "ebcdic";
  const step = convertStep((source, at, target, targetAt) => {
    let length = 0;
    let seen = 0;
    for (let byte; length < from.size && (byte = source.getUint8(at + length)) !== 0; length++)
      seen |= byte;
    while (length > 0 && source.getUint8(at + length - 1) === fromPadding) length--;
    const losesEnd = keepsEnd && length > 0 && source.getUint8(at + length - 1) === padding;
    if (!(sameEncoding || (sharesAscii && seen < 128)) || length > to.size || losesEnd)
      return recode(source, at, target, targetAt);
    copy(source, at, target, targetAt, length);
    fill(target, targetAt + length, to.size - length, padding);
  });
  return [step];
}

/** Gives the character that a string's padding would be as text, or "" if it is none. */
export function paddingCharacterOf({ encoding, pad }: StringType): string {
  if (pad === undefined) return "";
  if (pad === "space") return " ";
  const byte = new DataView(Uint8Array.of(pad).buffer);
  const text = textAccess({ kind: "string", size: 1, ...(encoding && { encoding }) }, "").read(
    byte,
    0,
  ) as string;
  return text === "\uFFFD" ? "" : text;
}
