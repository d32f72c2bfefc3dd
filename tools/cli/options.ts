// Kinds of option and positional, in yargs' terms. words.ts holds a call to them.
import { UsageError } from "./outcome.js";

interface Option<Type> {
  readonly type: Type;
  readonly describe: string;
}

type ChoiceOption<Choice> = Option<"string"> & { readonly choices: readonly Choice[] };

export function switchOption(describe: string): Option<"boolean"> {
  return { type: "boolean", describe };
}

export function textOption(describe: string): Option<"string"> {
  return { type: "string", describe };
}

export function requiredText(describe: string): Option<"string"> & { readonly demandOption: true } {
  return { ...textOption(describe), demandOption: true };
}

export function wholeNumberOption(describe: string): Option<"number"> {
  return { type: "number", describe };
}

export function optionalChoiceOption<const Choice extends string>(
  describe: string,
  choices: readonly Choice[],
): ChoiceOption<Choice> {
  return { ...textOption(describe), choices };
}

/** The first choice is the default. */
export function choiceOption<const Choice extends string>(
  describe: string,
  choices: readonly Choice[],
): ChoiceOption<Choice> & { readonly default: Choice } {
  return { ...optionalChoiceOption(describe, choices), default: choices[0]! };
}

export function parseWholeNumber(subject: string, text: string): number {
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new UsageError(`${subject} must be a whole number from 0 to 2^53 - 1, not "${text}"`);
}

export function choicesOf<Choice extends string>(table: Record<Choice, unknown>): Choice[] {
  return Object.keys(table) as Choice[];
}

export const recordFilePositional = {
  ...requiredText("A record file"),
  coerce(file: string): string {
    if (file === "-") throw new UsageError("expected a record file's name, found `-` for a pipe");
    return file;
  },
};

export const schemasPositional = {
  ...requiredText("Schema files, or folders to search for them"),
  array: true,
  default: undefined,
} as const;

export const noLockOption = switchOption("Skip the writer's lock: no writer may be running");
