// Finds where each record starts and ends, so that the parser is given one at a time. JSON Lines,
// objects one after another and an array of objects are all read alike.
import { describe } from "../../../../runtime/internal/values.js";
import type { TextInput } from "../contract.js";
import { lineFault } from "../lines.js";

export interface RecordText {
  readonly text: string;
  /** The record starts on this line, counted from 1. */
  readonly line: number;
}

/** This table says what may come next outside a record, and the state that it leads to. */
const NEXT = {
  outside: { "{": "outside", "[": "arrayStart" },
  arrayStart: { "{": "afterItem", "]": "outside" },
  afterItem: { ",": "afterComma", "]": "outside" },
  afterComma: { "{": "afterItem" },
} as const;
type Place = keyof typeof NEXT;

const EXPECTED: Record<Place, string> = {
  outside: "a JSON object, or an array of them",
  arrayStart: "a JSON object",
  afterItem: "`,` or `]`",
  afterComma: "a JSON object",
};

const [LINE_FEED, RETURN, QUOTE, BACKSLASH, OPEN, CLOSE] = Buffer.from('\n\r"\\{}');

export async function forEachRecord(
  input: TextInput,
  maxLength: number,
  take: (record: RecordText) => void,
): Promise<void> {
  const splitter = new RecordSplitter(input.name, maxLength, take);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  for await (const chunk of input.chunks()) splitter.write(decoder.decode(chunk, { stream: true }));
  splitter.end();
}

class RecordSplitter {
  readonly #name: string;
  readonly #maxLength: number;
  readonly #take: (record: RecordText) => void;
  #place: Place = "outside";
  #line = 1;
  #previous = 0;
  /**
   * These fields track the unfinished record: what earlier chunks held of it, and the braces that
   * are open.
   */
  #pending = "";
  #startLine = 1;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;

  constructor(name: string, maxLength: number, take: (record: RecordText) => void) {
    this.#name = name;
    this.#maxLength = maxLength;
    this.#take = take;
  }

  write(text: string): void {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit === RETURN || unit === LINE_FEED) {
        if (this.#isInString) this.#fail(this.#line, "a quote is not closed on its line");
        if (unit === RETURN || this.#previous !== RETURN) this.#line++;
      } else if (this.#depth === 0) {
        start = at;
        this.#stepOutside(text, at);
      } else if (this.#endsRecord(unit)) {
        this.#take({ text: this.#pending + text.slice(start, at + 1), line: this.#startLine });
        this.#pending = "";
      }
      this.#previous = unit;
    }
    if (this.#depth > 0) this.#pending += text.slice(start);
    if (this.#pending.length > this.#maxLength) {
      const cause = `is not closed within ${this.#maxLength} characters, the limit for one record`;
      this.#fail(this.#startLine, `the object that starts here ${cause}`);
    }
  }

  end(): void {
    if (this.#depth > 0) this.#fail(this.#startLine, "the object that starts here is not closed");
    if (this.#place !== "outside") this.#fail(this.#line, "the text ends before the array's `]`");
  }

  #stepOutside(text: string, at: number): void {
    const character = text[at]!;
    // Files that were joined have byte-order marks in the middle, which count as space here.
    if (character.trim() === "") return;
    const next = (NEXT[this.#place] as Partial<Record<string, Place>>)[character];
    if (next === undefined) {
      const [rest] = text.slice(at).split(/[\r\n]/, 1);
      this.#fail(this.#line, `expected ${EXPECTED[this.#place]}, got ${describe(rest)}`);
    }
    this.#place = next;
    if (character !== "{") return;
    this.#depth = 1;
    this.#startLine = this.#line;
  }

  #endsRecord(unit: number): boolean {
    if (this.#isEscaped) this.#isEscaped = false;
    else if (unit === QUOTE) this.#isInString = !this.#isInString;
    else if (this.#isInString) this.#isEscaped = unit === BACKSLASH;
    else if (unit === OPEN) this.#depth++;
    else if (unit === CLOSE) this.#depth--;
    return this.#depth === 0;
  }

  #fail(line: number, cause: string): never {
    throw lineFault(this.#name, line, cause);
  }
}
