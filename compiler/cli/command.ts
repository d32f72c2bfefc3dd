// What a command is. Its file loads on every run, so it imports heavy parts inside `run`.
import type { ArgumentsCamelCase, Argv } from "yargs";
import type { Diagnostic } from "../diagnostics/reporter.js";

/** The call is wrong, whatever the files hold. */
export class UsageError extends Error {}

/** Commands print nothing themselves. */
export interface Outcome {
  /** For standard output. Chunks are asked for only as fast as its reader takes them. */
  readonly output?: string | AsyncIterable<string | Uint8Array>;
  readonly diagnostics?: readonly Diagnostic[];
  /** Lines for standard error. They are asked for after the output has been written. */
  readonly notes?: Iterable<string>;
  /** For a command that goes on: further things to do and report, whose failures do not end it. */
  readonly updates?: AsyncIterable<() => Promise<Outcome>>;
  /** Makes the exit status 1. */
  readonly failed?: boolean;
}

interface CommandDefinition<Args> {
  readonly name: string;
  /** In yargs' notation: `<required> [optional] <several..>`. */
  readonly positionals: string;
  readonly summary: string;
  readonly examples: readonly (readonly [args: string, purpose: string])[];
  options(parser: Argv): Argv<Args>;
  run(args: ArgumentsCamelCase<Args>): Promise<Outcome>;
}

export interface Command {
  readonly name: string;
  register(parser: Argv, choose: (action: () => Promise<Outcome>) => void): void;
}

export function defineCommand<Args>(definition: CommandDefinition<Args>): Command {
  const { name, positionals, summary, examples } = definition;
  return {
    name,
    register(parser, choose) {
      parser.command(
        `${name} ${positionals}`.trimEnd(),
        summary,
        (own) => {
          // yargs' own table of examples breaks a long command in two, so it cannot be copied.
          const lines = examples.map(([args, purpose]) => `  # ${purpose}\n  $0 ${name} ${args}`);
          return definition.options(own.epilogue(`Examples:\n${lines.join("\n")}`));
        },
        (args) => choose(() => definition.run(args)),
      );
    },
  };
}
