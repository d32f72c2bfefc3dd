// Decides which cells of a table's optional columns are null.
import { describe, type Shape } from "../../../../runtime/internal/values.js";
import { isNullWordFor, isZeroDate, NULL_WORDS } from "../null-words.js";
import { AmbiguousText } from "../scalars/index.js";

export const NULL_MARK = "\\N";

/** Takes a cell's text, and whether it stood in quotes. */
type IsNull = (text: string, isQuoted: boolean) => boolean;

/** One of these serves all columns of a table, since a word in one shows what it means in another. */
export class Nulls {
  /** Whether the columns that hold no strings have shown all of their words. */
  isStudied = false;
  readonly #stated: readonly string[];
  readonly #warn: (message: string) => void;
  readonly #wordsInUse = new Set<string>();
  #hasWitness = false;

  constructor(stated: readonly string[], warn: (message: string) => void) {
    this.#stated = stated;
    this.#warn = warn;
  }

  /** The test for a column that holds no strings. It remembers the words that it meets. */
  amongValues(type: Shape): IsNull {
    this.#hasWitness = true;
    return (text, isQuoted) => {
      if (this.#stated.includes(text)) return true;
      if (!isNullWordFor(type, text) || (isQuoted && !isZeroDate(text))) return false;
      this.#wordsInUse.add(text);
      return true;
    };
  }

  /** The test for a column of strings. It throws `AmbiguousText` if later rows may settle a word. */
  amongStrings(path: string): IsNull {
    return (text, isQuoted) => {
      if (isQuoted) return false;
      if (text === "" || text === NULL_MARK || this.#stated.includes(text)) return true;
      if (!NULL_WORDS.includes(text)) return false;
      const isNull = this.#wordsInUse.has(text);
      if (!isNull && this.#hasWitness && !this.isStudied) throw new AmbiguousText();
      const word = describe(text);
      this.#warn(
        isNull
          ? `${path}: ${word} was read as null, as in another column; quotes keep it as text, and --null ${word} confirms it`
          : `${path}: ${word} was kept as text; --null ${word} reads it as null`,
      );
      return isNull;
    };
  }
}
