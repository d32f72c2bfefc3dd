// Makes names for a schema from any text. Each suits every target language.
import { generatedNames, whyUnusable } from "../../../compiler/internal/basics.js";
import { looseName } from "../import/names.js";

const MAX_TYPE_NAME_LENGTH = 48;

/** A target adds `_` to a name that it reserves, so a name that ends in one could clash with that. */
const PORTABLE_NAME = /^(?!__)[A-Za-z_]\w*(?<!_)$/;

/** C gives each enum a function `is_valid`, beside its members. */
export function isMemberName(word: string): boolean {
  return PORTABLE_NAME.test(word) && /^[a-z]/i.test(word) && word !== "is_valid";
}

/** Splits text into words of ASCII, without their accents. */
function wordsOf(text: string): string[] {
  const unaccented = text.normalize("NFKD").replace(/\p{M}|['’]/gu, "");
  return unaccented.match(/[A-Za-z\d]+/g) ?? [];
}

function capitalised(word: string): string {
  return word[0]!.toUpperCase() + (/[a-z]/.test(word) ? word : word.toLowerCase()).slice(1);
}

/** Adds the first number to `name` that makes it free. */
function freeName(name: string, isFree: (name: string) => boolean, separator: string): string {
  let free = name;
  for (let number = 2; !isFree(free); number++) free = `${name}${separator}${number}`;
  return free;
}

/**
 * Gives a different name for each column or key. One that is a name already stays as it is, and one
 * with nothing to make a name of gets a number.
 */
export function fieldNames(
  headings: readonly string[],
  numberOf = (index: number): number => index + 1,
): string[] {
  const trimmed = headings.map((heading) => heading.trim());
  const taken = new Set(trimmed.filter((heading) => PORTABLE_NAME.test(heading)));
  const unused = new Set(taken);
  return trimmed.map((heading, index) => {
    if (unused.delete(heading)) return heading;
    const joined = wordsOf(heading).map(capitalised).join("") || `Column${numberOf(index)}`;
    const wanted = (joined[0]!.toLowerCase() + joined.slice(1)).replace(/^\d/, "_$&");
    const name = freeName(wanted, (name) => !taken.has(name), "_");
    taken.add(name);
    return name;
  });
}

/** Tells for each field whether import pairs it with its heading unaided. */
export function standsFor(fields: readonly { name: string; heading: string }[]): boolean[] {
  const inexact = fields.filter(({ name, heading }) => name !== heading.trim());
  const rivals = new Map<string, number>();
  for (const loose of inexact.map(({ name }) => looseName(name)))
    rivals.set(loose, (rivals.get(loose) ?? 0) + 1);
  const names = new Set(fields.map(({ name }) => name));
  return fields.map(({ name, heading }) => {
    if (names.has(heading.trim())) return name === heading.trim();
    return looseName(name) === looseName(heading) && rivals.get(looseName(name)) === 1;
  });
}

/** Hands out the names of one schema's records and enums. */
export class TypeNames {
  /** These are in lower case, because Java's classes are files, and some systems fold their case. */
  readonly #taken = new Set<string>();
  readonly #fieldPrefixes: ReadonlySet<string>;

  /** C has macros such as `Trade_SIZE`, so no type is named as the start of one of `fields`. */
  constructor(fields: readonly string[]) {
    this.#fieldPrefixes = new Set(fields.flatMap((field) => /^[^_]+(?=_)/.exec(field) ?? []));
  }

  claim(text: string): string {
    const joined = wordsOf(text).map(capitalised).join("").slice(0, MAX_TYPE_NAME_LENGTH);
    const wanted = /^[A-Z]/.test(joined) ? joined : `Row${joined}`;
    const spellings = (name: string): string[] =>
      [name, ...generatedNames("record", name)].map((spelling) => spelling.toLowerCase());
    const isFree = (name: string): boolean =>
      !whyUnusable(name) &&
      !this.#fieldPrefixes.has(name) &&
      !spellings(name).some((spelling) => this.#taken.has(spelling));
    const name = freeName(wanted, isFree, "");
    for (const spelling of spellings(name)) this.#taken.add(spelling);
    return name;
  }
}
