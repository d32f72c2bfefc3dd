import { parse } from "lossless-json";
import { InputError } from "../../input-error.js";
import { liftLongStrings } from "./long-strings.js";

/** A `JsonNumber` keeps a number as it was written, with all of its digits. */
export class JsonNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export class BadJson extends InputError {
  /** The position is an index into the text. */
  readonly position: number;

  constructor(reason: string, position: number) {
    super(`not valid JSON: ${reason}`);
    this.position = position;
  }
}

/** Python writes these words as bare numbers. The parser stops after the sign of `-Infinity`. */
const NOT_FINITE = /^(?:NaN|Infinity)\b/;
const LONG_TEXT_LENGTH = 64 * 1024;
const OPTIONS = { parseNumber: (text: string) => new JsonNumber(text) };

export function parseJson(text: string): unknown {
  try {
    if (text.length < LONG_TEXT_LENGTH) return parse(text, null, OPTIONS);
    const { rest, restore } = liftLongStrings(text);
    return parse(rest, restore, OPTIONS);
  } catch (error) {
    if (error instanceof RangeError) throw new BadJson("it is nested too deeply", 0);
    if (!(error instanceof SyntaxError)) throw error;
    const [, reason = error.message, at = 0] =
      /^(.*) at position (\d+)$/s.exec(error.message) ?? [];
    const [word] = NOT_FINITE.exec(text.slice(Number(at))) ?? [];
    const isValue = word !== undefined && !reason.startsWith("Duplicate key");
    throw new BadJson(isValue ? `${word} must be in quotes` : reason, Number(at));
  }
}
