import { InputError } from "../input-error.js";
import { AmbiguousText, type ScalarReader } from "../import/scalars/index.js";

/**
 * A trial reads a column with one of import's readers until a value does not fit. A column in which
 * a value has two readings is studied to its end, and then has to be read a second time.
 */
export abstract class Trial {
  /** Says which value has two readings, and which flag would settle it. */
  doubt: string | undefined;
  protected readonly reader: ScalarReader;
  #hasFailed = false;

  constructor(reader: ScalarReader) {
    this.reader = reader;
  }

  /** Whether the reader has taken every value so far. */
  get fits(): boolean {
    return !this.#hasFailed && this.doubt === undefined;
  }

  add(text: string): void {
    if (this.#hasFailed) return;
    if (this.doubt !== undefined) return void this.reader.study?.(text);
    try {
      this.#hasFailed = !this.take(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error instanceof AmbiguousText) this.doubt = error.message;
      else this.#hasFailed = true;
    }
  }

  fail(): void {
    this.#hasFailed = true;
    this.doubt = undefined;
  }

  /** Prepares the second reading, and tells whether the column has shown what it needs. */
  reopen(): boolean {
    if (this.doubt === undefined || !this.reader.study?.("")) return false;
    this.doubt = undefined;
    return true;
  }

  /** Notes a value, or gives false if it would not come back the same. Repeating one is harmless. */
  protected abstract take(text: string): boolean;
}
