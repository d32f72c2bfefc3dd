// Gathers one column of a table, and sets aside the cells that may mean null.
import { describe } from "../../../runtime/internal/values.js";
import type { ImportOptions } from "../import/contract.js";
import { isZeroDate, NULL_WORDS } from "../import/null-words.js";
import type { ScalarOptions } from "../import/scalars/index.js";
import { NULL_MARK } from "../import/table/nulls.js";
import { type FoundType, textType } from "./findings.js";
import { Scalars } from "./scalars.js";

export class FoundColumn {
  readonly scalars: Scalars;
  /** These usual words for null have come up without quotes. */
  readonly nullWords = new Set<string>();
  readonly #statedWords: readonly string[];
  /** Whether a cell is null whatever the column's type. */
  #hasNull = false;
  #hasEmptyCell = false;
  #hasQuotes = false;
  /** This is the longest of the cells that a string takes as text, and other types as null. */
  #longestBlank: string | undefined;

  constructor(options: ScalarOptions & ImportOptions) {
    this.scalars = new Scalars(options);
    this.#statedWords = options.nullWords ?? [];
  }

  get isEmpty(): boolean {
    return this.scalars.texts.count === 0 && this.nullWords.size === 0 && !this.#hasNull;
  }

  add(cell: string, isQuoted: boolean): void {
    const text = cell.trim();
    const isMark = text === NULL_MARK || this.#statedWords.includes(text);
    const isWord = isZeroDate(text) || (!isQuoted && NULL_WORDS.includes(text));
    this.#hasQuotes ||= isQuoted;
    if (text !== "" && !isMark && !isWord) this.scalars.add(cell, "cell");
    else if (isQuoted || text !== cell) {
      if (cell.length >= (this.#longestBlank?.length ?? 0)) this.#longestBlank = cell;
    } else if (isMark) this.#hasNull = true;
    else if (isWord) this.nullWords.add(text);
    else this.#hasEmptyCell = true;
  }

  /** `wordsInUse` are the words for null in the table's columns that are no text. */
  type(heading: string, wordsInUse: ReadonlySet<string>, warn: (text: string) => void): FoundType {
    const spelling = this.scalars.type(heading);
    const caveat = this.scalars.caveat(spelling === undefined);
    if (caveat) warn(caveat);
    const words = [...this.nullWords];
    const blanks = this.#longestBlank === undefined ? [] : [this.#longestBlank];
    if (spelling) {
      const isOptional = this.#hasNull || this.#hasEmptyCell || words.length + blanks.length > 0;
      return { kind: "builtIn", spelling, isOptional };
    }
    // `NA` is also Namibia. It is null among quoted text, which is how R writes it.
    const shared = words.filter((word) => wordsInUse.has(word));
    const areNull = shared.every((word) => this.#hasQuotes || word === "NULL");
    // In an optional string, import would read a shared word as null.
    const isOptional = this.#hasNull || (areNull && (this.#hasEmptyCell || shared.length > 0));
    const kept = isOptional ? words.filter((word) => !shared.includes(word)) : words;
    for (const word of isOptional ? [] : kept)
      warn(`${describe(word)} was kept as text; --null ${describe(word)} reads it as null`);
    const empties = this.#hasEmptyCell && !isOptional ? [""] : [];
    return textType(this.scalars.texts, [...kept, ...blanks, ...empties], isOptional);
  }
}
