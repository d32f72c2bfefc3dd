// Gathers what the scalar values of one column or key have in common, and picks their type.
import type { ScalarOptions } from "../import/scalars/index.js";
import { NumberTrial } from "./numbers.js";
import { Texts } from "./texts.js";
import { TimeTrial } from "./times.js";

/** A table's cell may stand for any type. JSON says by its quotes which values are strings. */
export type Source = "cell" | "jsonString" | "jsonLiteral";

export class Scalars {
  readonly texts = new Texts();
  readonly #numbers: NumberTrial;
  readonly #times: TimeTrial;
  #isCounted = false;
  #hasJsonString = false;
  #hasJsonLiteral = false;

  constructor(options: ScalarOptions) {
    this.#numbers = new NumberTrial(options);
    this.#times = new TimeTrial(options);
  }

  /**
   * Tells whether the input must be read again, because a column has only later shown how to read
   * its first values. If so, `add` then takes the same values a second time.
   */
  static reopen(columns: readonly Scalars[]): boolean {
    for (const column of columns) column.#isCounted = true;
    const trials = columns.flatMap((column) => [column.#numbers, column.#times]);
    return trials.filter((trial) => trial.reopen()).length > 0;
  }

  add(text: string, source: Source): void {
    if (!this.#isCounted) this.texts.add(text);
    this.#hasJsonLiteral ||= source === "jsonLiteral";
    this.#hasJsonString ||= source === "jsonString";
    const trimmed = text.trim();
    if (source === "jsonString" && trimmed !== text) {
      this.#numbers.fail();
      this.#times.fail();
    }
    this.#numbers.add(trimmed);
    this.#times.add(trimmed);
  }

  /** Gives the type of the values, or undefined if they are text. `name` is their column's. */
  type(name: string): string | undefined {
    if (this.texts.count === 0) return undefined;
    if (this.texts.isUuid) return "uuid";
    if (this.texts.isBoolean && !this.#hasJsonString) return "bool";
    return this.#numberType(name) ?? this.#times.type();
  }

  /** Says what a type loses, or why the values are text. */
  caveat(isText: boolean): string | undefined {
    if (!isText)
      return this.#times.fits && this.#times.hasOffset
        ? "times are stored in UTC, without their offsets"
        : undefined;
    const doubt = this.#times.doubt ?? this.#numbers.doubt;
    if (doubt !== undefined) return `kept as text: ${doubt}`;
    return this.#hasJsonLiteral ? "no other type holds its values, so all become text" : undefined;
  }

  /** A number in quotes stays text, unless it is an amount, which export also writes in quotes. */
  #numberType(name: string): string | undefined {
    const numbers = this.#numbers;
    if (!this.#hasJsonString || this.#hasJsonLiteral) return numbers.type(name);
    return numbers.hasFixedPlaces ? numbers.decimal() : undefined;
  }
}
