// Kinds of option and positional, in yargs' terms. words.ts holds a call to them.
import { UsageError } from "./outcome.js";

/** An option as yargs takes it. */
export interface Option<Type> {
  readonly type: Type;
  readonly describe: string;
}

type ChoiceOption<Choice> = Option<"string"> & { readonly choices: readonly Choice[] };

/** An option that takes no value. */
export function switchOption(describe: string): Option<"boolean"> {
  return { type: "boolean", describe };
}

/** An option that takes any text. */
export function textOption(describe: string): Option<"string"> {
  return { type: "string", describe };
}

/** A text option that a call can give any number of times. */
export function repeatedOption(describe: string): Option<"string"> & { readonly array: true } {
  return { ...textOption(describe), array: true };
}

/** A text option or positional that every call must give. */
export function requiredText(describe: string): Option<"string"> & { readonly demandOption: true } {
  return { ...textOption(describe), demandOption: true };
}

/** An option that takes a whole number from 0. */
export function wholeNumberOption(describe: string): Option<"number"> {
  return { type: "number", describe };
}

/** An option that takes one of `choices`, and has no default. */
export function optionalChoiceOption<const Choice extends string>(
  describe: string,
  choices: readonly Choice[],
): ChoiceOption<Choice> {
  return { ...textOption(describe), choices };
}

/** An option that takes one of `choices`. The first is the default. */
export function choiceOption<const Choice extends string>(
  describe: string,
  choices: readonly Choice[],
): ChoiceOption<Choice> & { readonly default: Choice } {
  return { ...optionalChoiceOption(describe, choices), default: choices[0]! };
}

/** Reads a decimal or hexadecimal whole number, or throws a `UsageError` that names `subject`. */
export function parseWholeNumber(subject: string, text: string): number {
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new UsageError(`${subject} must be a whole number from 0 to 2^53 - 1, not "${text}"`);
}

/** The keys of a table, as the choices of an option. */
export function choicesOf<Choice extends string>(table: Record<Choice, unknown>): Choice[] {
  return Object.keys(table) as Choice[];
}

/** The positional that names a record file, which cannot be a pipe. */
export const recordFilePositional = {
  ...requiredText("A record file"),
  coerce(file: string): string {
    if (file === "-") throw new UsageError("expected a record file's name, found `-` for a pipe");
    return file;
  },
};

/** The positional that names one or more schemas or folders. */
export const schemasPositional = {
  ...requiredText("Schema files, or folders to search for them"),
  array: true,
  default: undefined,
} as const;

/** The option `--no-lock`, for commands that write a record file. */
export const noLockOption = switchOption("Skip the writer's lock: no writer may be running");
