// Every language follows one rule: a name that it reserves gets `_` added, and a clash is a
// diagnostic.
import { problems } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { type Span, wholeFile } from "../../diagnostics/source.js";

export interface Language {
  /** Messages call the language by this title. */
  readonly title: string;
  readonly isReserved: (name: string) => boolean;
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

export function safeName(name: string, language: Language): string {
  return language.isReserved(name) ? `${name}_` : name;
}

/**
 * A namespace holds names that have to differ, such as one record's fields or one package's
 * classes.
 */
export class Namespace {
  readonly #language: Language;
  readonly #reporter: Reporter;
  readonly #owners = new Map<string, Span>();
  readonly #foldsCase: boolean;

  /** `foldsCase` is for names that become file names. */
  constructor(language: Language, reporter: Reporter, foldsCase = false) {
    this.#language = language;
    this.#reporter = reporter;
    this.#foldsCase = foldsCase;
  }

  /** `name` is as the output spells it, and `span` is what it was made from. */
  claim(name: string, span: Span = wholeFile("")): string {
    const key = this.#keyOf(name);
    const first = this.#owners.get(key);
    if (first) this.#reporter.report(span, problems.nameClashIn(this.#language.title, name, first));
    else this.#owners.set(key, span);
    return name;
  }

  /**
   * Claims `name`, with `_` added until it is neither reserved nor taken. A name that an earlier
   * release did not generate is claimed in this way, after the others, so that it breaks no build.
   */
  claimFree(name: string, span?: Span): string {
    const isTaken = this.#language.isReserved(name) || this.#owners.has(this.#keyOf(name));
    return isTaken ? this.claimFree(`${name}_`, span) : this.claim(name, span);
  }

  #keyOf(name: string): string {
    return this.#foldsCase ? name.toLowerCase() : name;
  }
}
