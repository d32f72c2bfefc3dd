// Names that TypeScript would refuse, and that JavaScript would pass over without a word.
import { badValue } from "./buffer/faults.js";
import { FixrecError } from "./errors.js";

/** One letter tells shorter words apart too often, as in `list` and `last`. */
const MIN_LETTERS_FOR_TYPO = 5;

const folded = (name: string): string => name.toLowerCase().replace(/(.)[_-]/g, "$1");

/**
 * Whether `given` differs from `meant` only in case and separators, or by one letter that is added,
 * missing, changed or swapped with the next. Another first letter or another digit makes another
 * name, as in `setUser` and `fetch2`.
 */
export function isMisspelling(given: string, meant: string): boolean {
  let [a, b] = [folded(given), folded(meant)];
  if (a === b) return given !== meant;
  if (b.length < MIN_LETTERS_FOR_TYPO || a[0] !== b[0]) return false;
  while (a && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  while (a && a.at(-1) === b.at(-1)) [a, b] = [a.slice(0, -1), b.slice(0, -1)];
  if (/\d/.test(a + b)) return false;
  return (a.length <= 1 && b.length <= 1) || (b.length === 2 && a === b[1]! + b[0]!);
}

/** Throws `invalid-value` if an option's name is a misspelling of `meant`. Any other name passes. */
export function refuseMisspeltOption(options: object, meant: string): void {
  for (const name in options)
    if (name !== meant && isMisspelling(name, meant))
      throw new FixrecError("invalid-value", `there is no such option; did you mean ${meant}?`, {
        path: name,
      });
}

/** Throws `invalid-value` unless `options` is an object that has no other option than `only`. */
export function refuseOtherOptions(options: object, only: string): void {
  // A signal has no names of its own to refuse, so in the place of the options it would be ignored.
  if (typeof options !== "object" || options === null || "aborted" in options)
    badValue(options, `options such as { ${only} }`, "options");
  for (const name in options)
    if (name !== only)
      throw new FixrecError("invalid-value", `there is no such option; the only one is ${only}`, {
        path: name,
      });
}
