// The list of commands, and yargs, which chooses among them and prints their help.
import { createRequire } from "node:module";
import yargs from "yargs";
import { commandNamed, wordsToParse } from "./first-word.js";
import type { Command } from "./command.js";
import { checkCommand } from "./commands/check.js";
import { compactCommand } from "./commands/compact.js";
import { exportCommand } from "./commands/export.js";
import { findCommand } from "./commands/find.js";
import { fmtCommand } from "./commands/fmt.js";
import { generateCommand } from "./commands/generate.js";
import { getCommand } from "./commands/get.js";
import { importCommand } from "./commands/import.js";
import { inferCommand } from "./commands/infer.js";
import { infoCommand } from "./commands/info.js";
import { layoutCommand } from "./commands/layout.js";
import { lspCommand } from "./commands/lsp.js";
import { migrateCommand } from "./commands/migrate.js";
import { packCommand, unpackCommand } from "./commands/pack.js";
import { verifyCommand } from "./commands/verify.js";
import { type Outcome, UsageError } from "./outcome.js";
import { runAndReport } from "./run.js";

const COMMANDS: readonly Command[] = [
  generateCommand,
  checkCommand,
  layoutCommand,
  fmtCommand,
  lspCommand,
  infoCommand,
  getCommand,
  findCommand,
  verifyCommand,
  inferCommand,
  importCommand,
  exportCommand,
  migrateCommand,
  compactCommand,
  packCommand,
  unpackCommand,
];
const HELP_WIDTH = 100;

async function dispatch(given: readonly string[]): Promise<Outcome> {
  const words = wordsToParse(given, COMMANDS);
  if (words.length === 0) return {};
  const { version } = createRequire(import.meta.url)("fixrec/package.json") as { version: string };
  const parser = yargs()
    .scriptName("fixrec")
    .locale("en")
    .usage("Typed codecs for fixed-width binary records.\n\nUsage: $0 <command> [options]")
    .example("$0 generate schemas --out src/generated", "Write a module for each schema")
    .epilogue("`fixrec <command> --help` shows a command's options.")
    // Else `--no-lock` would mean `--lock=false`.
    .parserConfiguration({ "boolean-negation": false })
    .version(version)
    .alias("help", "h")
    .wrap(Math.min(HELP_WIDTH, process.stdout.columns || HELP_WIDTH))
    .completion("completion", "Print a script that makes bash or zsh complete these commands")
    .fail((message) => {
      throw new UsageError(message);
    });

  // yargs only chooses. What it chose runs afterwards, so that no failure passes through yargs.
  let chosen: (() => Promise<Outcome>) | undefined;
  let printed = "";
  for (const command of COMMANDS) command.register(parser, (action) => (chosen = action));
  await parser.parseAsync(words, {}, (_error, _args, output) => {
    printed = output;
  });
  return chosen ? chosen() : { output: printed && `${printed}\n` };
}

/** Runs the command that the words of a call name, and reports its outcome. */
export function runCall(words: readonly string[]): Promise<void> {
  const named = commandNamed(words[0], COMMANDS);
  return runAndReport(() => dispatch(words), named ? `fixrec ${named.name}` : "fixrec");
}
