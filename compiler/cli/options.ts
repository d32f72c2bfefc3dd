// Kinds of option. Left alone, yargs makes an array of a repeated one and NaN of a bad number.
import { UsageError } from "./command.js";

interface ValueOption<T> {
  readonly type: "string";
  readonly requiresArg: true;
  readonly describe: string;
  readonly coerce: (given: string | string[]) => T;
}

function valueOption<T>(
  name: string,
  describe: string,
  parse: (text: string) => T,
): ValueOption<T> {
  const coerce = (given: string | string[]): T => {
    if (Array.isArray(given)) throw new UsageError(`--${name} is given more than once`);
    if (given === "") throw new UsageError(`--${name} needs a value`);
    return parse(given);
  };
  return { type: "string", requiresArg: true, describe, coerce };
}

export function textOption(name: string, describe: string): ValueOption<string> {
  return valueOption(name, describe, (text) => text);
}

export function optionalChoiceOption<Choice extends string>(
  name: string,
  describe: string,
  choices: readonly Choice[],
): ValueOption<Choice> {
  return valueOption(name, `${describe}: ${choices.join(", ")}`, (text) => {
    const choice = choices.find((known) => known === text);
    if (choice !== undefined) return choice;
    throw new UsageError(`--${name} must be one of ${choices.join(", ")}, not "${text}"`);
  });
}

/** The first choice is the default. */
export function choiceOption<Choice extends string>(
  name: string,
  describe: string,
  choices: readonly Choice[],
): ValueOption<Choice> & { readonly default: Choice } {
  return { ...optionalChoiceOption(name, describe, choices), default: choices[0]! };
}

export function wholeNumberOption(name: string, describe: string): ValueOption<number> {
  return valueOption(name, describe, (text) => parseWholeNumber(`--${name}`, text));
}

export function parseWholeNumber(subject: string, text: string): number {
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new UsageError(`${subject} must be a whole number from 0 to 2^53 - 1, not "${text}"`);
}

export function choicesOf<Choice extends string>(table: Record<Choice, unknown>): Choice[] {
  return Object.keys(table) as Choice[];
}

export const recordFilePositional = {
  type: "string",
  demandOption: true,
  describe: "A record file",
} as const;

export const schemasPositional = {
  type: "string",
  array: true,
  demandOption: true,
  default: undefined,
  describe: "Schema files, or folders to search for them",
} as const;

export const noLockOption = {
  type: "boolean",
  describe: "Skip the writer's lock: no writer can be running",
} as const;
