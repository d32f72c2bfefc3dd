// What a command is. Its file loads on every run, so it imports heavy parts inside `run`.
import type {
  ArgumentsCamelCase,
  Argv,
  InferredOptionTypes,
  Options,
  PositionalOptions,
} from "yargs";
import type { Outcome } from "./outcome.js";
import { type OptionTable, unshield } from "./words.js";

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

export interface Command {
  readonly name: string;
  readonly options: OptionTable;
  register(parser: Argv, choose: (action: () => Promise<Outcome>) => void): void;
}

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
    register(parser, choose) {
      parser.command([name, ...usage].join(" "), summary, declare, (args) =>
        choose(() => definition.run(args as Parameters<typeof definition.run>[0])),
      );
    },
  };
}

/** yargs keeps a message that counts in two forms, which its declarations do not allow for. */
function plural(message: string, wording: string): Record<string, string> {
  return { [message]: { one: wording, other: wording } as unknown as string };
}
