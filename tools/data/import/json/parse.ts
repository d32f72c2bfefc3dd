import { randomInt } from "node:crypto";
import { parse } from "lossless-json";
import { InputError } from "../../input-error.js";
import { countLineEnds } from "../lines.js";
import { liftLongStrings } from "./long-strings.js";

/** A `JsonNumber` keeps a number as it was written, with all of its digits. */
export class JsonNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export class BadJson extends InputError {
  /** The fault lies this many lines below the text's first. */
  readonly linesDown: number;

  constructor(reason: string, linesDown: number) {
    super(`not valid JSON: ${reason}`);
    this.linesDown = linesDown;
  }
}

/** Python writes these words as bare numbers. */
export const NOT_FINITE_WORDS = ["NaN", "Infinity", "-Infinity"];
const STRING_OR_WORD = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\w.+-])(NaN|-?Infinity)(?![\w.])/g;
/** The parser gets a number for each word: this start, which no input can foresee, and an index. */
const STAND_IN = `0e${randomInt(2 ** 47, 2 ** 48 - 1)}`;
const LONG_TEXT_LENGTH = 64 * 1024;
const OPTIONS = {
  parseNumber: (text: string) =>
    new JsonNumber(text.startsWith(STAND_IN) ? NOT_FINITE_WORDS[Number(text.at(-1))]! : text),
};

export function parseJson(text: string): unknown {
  const lifted = text.length < LONG_TEXT_LENGTH ? undefined : liftLongStrings(text);
  const json = withStandIns(lifted?.rest ?? text);
  try {
    return parse(json, lifted?.restore, OPTIONS);
  } catch (error) {
    if (error instanceof RangeError) throw new BadJson("it is nested too deeply", 0);
    if (!(error instanceof SyntaxError)) throw error;
    const [, reason = error.message, at = 0] =
      /^(.*) at position (\d+)$/s.exec(error.message) ?? [];
    throw new BadJson(reason, countLineEnds(json.slice(0, Number(at))));
  }
}

function withStandIns(text: string): string {
  if (!text.includes("NaN") && !text.includes("Infinity")) return text;
  return text.replace(STRING_OR_WORD, (found, word?: string) =>
    word ? STAND_IN + NOT_FINITE_WORDS.indexOf(word) : found,
  );
}
