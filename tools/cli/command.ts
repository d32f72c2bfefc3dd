// What a command is. Its file loads on every run, so it imports heavy parts inside `run`.
import type {
  ArgumentsCamelCase,
  Argv,
  InferredOptionTypes,
  Options,
  PositionalOptions,
} from "yargs";
import { type Outcome, UsageError } from "./outcome.js";
import { type OptionTable, parseWords, unshield } from "./words.js";

type PositionalTable = Readonly<Record<string, PositionalOptions & Options>>;

interface CommandDefinition<Positionals extends PositionalTable, Named extends OptionTable> {
  readonly name: string;
  readonly summary: string;
  readonly examples: readonly (readonly [args: string, purpose: string])[];
  /** In their order. */
  readonly positionals: Positionals;
  readonly options: Named;
  run(args: ArgumentsCamelCase<InferredOptionTypes<Positionals & Named>>): Promise<Outcome>;
}

/** A command of the command line, as `defineCommand` makes it. */
export interface Command {
  readonly name: string;
  readonly options: OptionTable;
  /**
   * What the words after the command's name ask for, found without yargs. It is undefined for a
   * wrong call, for a call for help, and unless the command takes one list, texts and switches.
   */
  plainAction(words: readonly string[]): (() => Promise<Outcome>) | undefined;
  /** Declares the command to yargs, which hands its action to `choose` if the call names it. */
  register(parser: Argv, choose: (action: () => Promise<Outcome>) => void): void;
}

/** Makes a command from its help, its arguments and the function that runs it. */
export function defineCommand<Positionals extends PositionalTable, Named extends OptionTable>(
  definition: CommandDefinition<Positionals, Named>,
): Command {
  const { name, summary, examples, options } = definition;
  const positionals = Object.entries(definition.positionals);
  const usage = positionals.map(([key, { array, demandOption }]) =>
    demandOption ? `<${key}${array ? ".." : ""}>` : `[${key}]`,
  );
  const tooFew = `too few arguments: expected ${usage.join(" ")}, found %s of %s`;
  // yargs' own table of examples breaks a long command in two, so it cannot be copied.
  const lines = examples.map(([args, purpose]) => `  # ${purpose}\n  $0 ${name} ${args}`);

  function declare(parser: Argv): void {
    parser
      .strict()
      .version(false)
      .middleware(unshield, true)
      .updateStrings(plural("Not enough non-option arguments: got %s, need at least %s", tooFew))
      .updateStrings(plural("Unknown argument: %s", "too many arguments: %s"))
      .epilogue(`Examples:\n${lines.join("\n")}`);
    for (const [key, positional] of positionals) parser.positional(key, positional);
    parser.options(options);
  }

  return {
    name,
    options,
    plainAction(words) {
      const args = plainArguments(words, positionals, options);
      return args && (() => definition.run(args as Parameters<typeof definition.run>[0]));
    },
    register(parser, choose) {
      parser.command([name, ...usage].join(" "), summary, declare, (args) =>
        choose(() => definition.run(args as Parameters<typeof definition.run>[0])),
      );
    },
  };
}

/** The arguments that yargs would give, for a call that needs none of its conversions or messages. */
function plainArguments(
  words: readonly string[],
  positionals: readonly [string, Options][],
  options: OptionTable,
): Record<string, unknown> | undefined {
  const [list, ...others] = positionals;
  const isPlain = ({ type, coerce }: Options): boolean =>
    !coerce && (type === "string" || type === "boolean");
  if (!list?.[1].array || others.length > 0) return undefined;
  if (![list[1], ...Object.values(options)].every(isPlain)) return undefined;
  try {
    const { positionals: values, given } = parseWords(words, options);
    if (values.length === 0) return undefined;
    const args: Record<string, unknown> = { [list[0]]: values };
    for (const [name, option] of Object.entries(options)) {
      const key = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
      args[key] = given.get(`--${name}`) ?? option.default;
    }
    return args;
  } catch (error) {
    // `--help` is in no command's table, so it ends here too.
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

/** yargs keeps a message that counts in two forms, which its declarations do not allow for. */
function plural(message: string, wording: string): Record<string, string> {
  return { [message]: { one: wording, other: wording } as unknown as string };
}
