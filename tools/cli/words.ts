// yargs takes more than a command declares, such as `--check=yes` for false or a positional as an
// option, and it misreads some values. So a command's words pass through here first.
import type { Arguments, Options } from "yargs";
import { didYouMean } from "../../compiler/internal/basics.js";
import { parseWholeNumber } from "./options.js";
import { UsageError } from "./outcome.js";

/** A command's options, by their names without the dashes. */
export type OptionTable = Readonly<Record<string, Options>>;

/** No word of a command line can hold it. */
const SHIELD = "\0";
/** yargs would take these for options, for a call for help or for a switch's value. */
const MISREAD = /^(-|(help|true|false)$)/;

const shielded = (value: string): string => (MISREAD.test(value) ? SHIELD + value : value);
const isOption = (word: string): boolean => /^-\D/.test(word);

/** The words of a call, sorted into their kinds. */
interface ParsedWords {
  readonly positionals: string[];
  /** Each option's value by its flag. A switch has true, and a repeated option a list. */
  readonly given: Map<string, string | string[] | true>;
}

/** Refuses a wrong option. Gives the same call in a form that yargs cannot misread. */
export function checkedWords(words: readonly string[], options: OptionTable): string[] {
  const { positionals, given } = parseWords(words, options);
  const flags = [...given].flatMap(([flag, value]) =>
    value === true ? flag : [value].flat().flatMap((each) => [flag, shielded(each)]),
  );
  return [...positionals.map(shielded), ...flags];
}

/** Sorts the words after a command's name, and throws a `UsageError` at a wrong option. */
export function parseWords(words: readonly string[], options: OptionTable): ParsedWords {
  const given = new Map<string, string | string[] | true>();
  const positionals: string[] = [];
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined;) {
    if (word === "--") positionals.push(...rest.splice(0));
    else if (!isOption(word)) positionals.push(word);
    else {
      const [flag = "", attached] = word.split(/=(.*)/s);
      const option = optionNamed(flag, options);
      if (option.type === "boolean") {
        if (attached !== undefined)
          throw new UsageError(`${flag} takes no value, not "${attached}"`);
        given.set(flag, true);
        continue;
      }
      const earlier = given.get(flag) as string[] | undefined;
      if (earlier && !option.array) throw new UsageError(`${flag} is given more than once`);
      const value = attached ?? (isOption(rest[0] ?? "") ? undefined : rest.shift());
      const checked = checkedValue(flag, value, option);
      given.set(flag, option.array ? [...(earlier ?? []), checked] : checked);
    }
  }
  for (const [name, { demandOption }] of Object.entries(options)) {
    if (demandOption && !given.has(`--${name}`)) throw new UsageError(`--${name} is required`);
  }
  if (positionals.includes("")) throw new UsageError("an argument is empty");
  return { positionals, given };
}

function optionNamed(flag: string, options: OptionTable): Options {
  const known = new Map(Object.entries(options).map(([name, option]) => [`--${name}`, option]));
  const option = known.get(flag);
  if (option) return option;
  const hint = didYouMean(flag, known.keys());
  throw new UsageError(`unknown option \`${flag}\`${hint ? `. ${hint}` : ""}`);
}

function checkedValue(flag: string, value: string | undefined, { type, choices }: Options): string {
  if (!value) throw new UsageError(`${flag} needs a value`);
  if (choices && !choices.includes(value)) {
    throw new UsageError(`${flag} must be one of ${choices.join(", ")}, not "${value}"`);
  }
  return type === "number" ? String(parseWholeNumber(flag, value)) : value;
}

/** Gives the parsed values their own text back. */
export function unshield(args: Arguments): void {
  const plain = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(plain);
    return typeof value === "string" ? value.replace(SHIELD, "") : value;
  };
  for (const [key, value] of Object.entries(args)) args[key] = plain(value);
}
