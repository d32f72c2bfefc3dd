import { describe } from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";

/**
 * This error reports text with two readings. The text can be read again once the rest of its column
 * has been studied.
 */
export class AmbiguousText extends InputError {}

/** The error has no place: the caller knows it. */
export function badText(text: string, expected: string, advice?: string): never {
  throw new InputError(`expected ${expected}, got ${describe(text)}${advice ? `; ${advice}` : ""}`);
}

/**
 * A convention is one of two ways to write a column, which a flag states or the first clear value
 * shows.
 */
export class Convention<Choice extends string> {
  readonly #flag: string;
  readonly #choices: readonly [Choice, Choice];
  #evidence: string | undefined;
  choice: Choice | undefined;

  constructor(flag: string, choices: readonly [Choice, Choice], stated: Choice | undefined) {
    this.#flag = flag;
    this.#choices = choices;
    this.choice = stated;
  }

  learn(choice: Choice | undefined, text: string): void {
    if (this.choice !== undefined || choice === undefined) return;
    this.choice = choice;
    this.#evidence = text;
  }

  /** `shown` is the only way to read `text`, or undefined if there are two. */
  settle(shown: Choice | undefined, text: string): Choice {
    this.learn(shown, text);
    if (this.choice === undefined) {
      const flags = this.#choices.map((choice) => `${this.#flag} ${choice}`).join(" or ");
      throw new AmbiguousText(
        `${describe(text)} can be read in two ways, and no other value shows which; give ${flags}`,
      );
    }
    if (shown === undefined || shown === this.choice) return this.choice;
    const stated = `${this.#flag} ${this.choice}`;
    throw new InputError(
      this.#evidence === undefined
        ? `${describe(text)} does not fit ${stated}`
        : `${describe(text)} is not written like ${describe(this.#evidence)}, which implies ${stated}`,
    );
  }
}
