#!/usr/bin/env node
import { createRequire } from "node:module";
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { type Command, type Outcome, UsageError } from "./command.js";
import { checkCommand } from "./commands/check.js";
import { exportCommand } from "./commands/export.js";
import { fmtCommand } from "./commands/fmt.js";
import { generateCommand } from "./commands/generate.js";
import { getCommand } from "./commands/get.js";
import { importCommand } from "./commands/import.js";
import { infoCommand } from "./commands/info.js";
import { layoutCommand } from "./commands/layout.js";
import { lspCommand } from "./commands/lsp.js";
import { migrateCommand } from "./commands/migrate.js";
import { packCommand, unpackCommand } from "./commands/pack.js";
import { verifyCommand } from "./commands/verify.js";
import { runAndReport } from "./run.js";

const COMMANDS: readonly Command[] = [
  generateCommand,
  checkCommand,
  layoutCommand,
  fmtCommand,
  lspCommand,
  infoCommand,
  getCommand,
  verifyCommand,
  importCommand,
  exportCommand,
  migrateCommand,
  packCommand,
  unpackCommand,
];
const HELP_WIDTH = 100;
const REWORDINGS = {
  "Did you mean %s?": "unknown command. Did you mean `%s`?",
  "Not enough arguments following: %s": "--%s needs a value",
};

async function dispatch(words: readonly string[]): Promise<Outcome> {
  const { version } = createRequire(import.meta.url)("fixrec/package.json") as { version: string };
  const parser = yargs()
    .scriptName("fixrec")
    .locale("en")
    .usage("Typed codecs for fixed-width binary records.\n\nUsage: $0 <command> [options]")
    .example("$0 generate schemas --out src/generated", "Write a module for each schema")
    .epilogue("`fixrec <command> --help` shows a command's options.")
    .parserConfiguration({ "boolean-negation": false, "dot-notation": false })
    .version(version)
    .alias("help", "h")
    .wrap(Math.min(HELP_WIDTH, process.stdout.columns || HELP_WIDTH))
    .demandCommand(1, `name a command: ${COMMANDS.map(({ name }) => name).join(", ")}`)
    .completion("completion", "Print a script that makes bash or zsh complete these commands")
    .recommendCommands()
    .strict()
    .updateStrings(REWORDINGS)
    .fail((message) => {
      throw new UsageError(message);
    });

  // yargs only chooses. What it chose runs afterwards, so that no failure passes through yargs.
  let chosen: (() => Promise<Outcome>) | undefined;
  let help = "";
  for (const command of COMMANDS) command.register(parser, (action) => (chosen = action));
  try {
    await parser.parseAsync(words, {}, (_error, _args, output) => {
      help = output;
    });
  } catch (error) {
    // A half-typed value is no mistake. Given no words, the shell offers file names.
    if (words[0] === "--get-yargs-completions") return {};
    throw error;
  }
  if (chosen) return chosen();
  if (help === "") throw new UsageError("the command must come before `--`");
  return { output: `${help}\n` };
}

const words = hideBin(process.argv);
const named = COMMANDS.find(({ name }) => name === words[0]);
await runAndReport(() => dispatch(words), named ? `fixrec ${named.name}` : "fixrec");
