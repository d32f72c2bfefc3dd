import { parse } from "lossless-json";
import { InputError } from "../../input-error.js";

/** A number as it was written, with all of its digits. */
class JsonNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** Not `instanceof`, which a key named `__proto__` can make true of an object. */
export function isJsonNumber(json: unknown): json is JsonNumber {
  return json instanceof JsonNumber && Object.getPrototypeOf(json) === JsonNumber.prototype;
}

export class BadJson extends InputError {
  /** An index into the text. */
  readonly position: number;

  constructor(reason: string, position: number) {
    super(`not valid JSON: ${reason}`);
    this.position = position;
  }
}

const OPTIONS = { parseNumber: (text: string) => new JsonNumber(text) };

export function parseJson(text: string): unknown {
  try {
    return parse(text, null, OPTIONS);
  } catch (error) {
    if (error instanceof RangeError) throw new BadJson("it is nested too deeply", 0);
    if (!(error instanceof SyntaxError)) throw error;
    const [, reason = error.message, at = 0] =
      /^(.*) at position (\d+)$/s.exec(error.message) ?? [];
    throw new BadJson(reason, Number(at));
  }
}
