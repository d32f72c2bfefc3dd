#!/usr/bin/env node
import { createRequire } from "node:module";
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { didYouMean } from "../diagnostics/suggest.js";
import type { Command } from "./command.js";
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
import { type Outcome, UsageError } from "./outcome.js";
import { runAndReport } from "./run.js";
import { checkedWords } from "./words.js";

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
/** What the script of `fixrec completion` calls. */
const COMPLETION_FLAG = "--get-yargs-completions";

const commandNamed = (word: string | undefined): Command | undefined =>
  COMMANDS.find(({ name }) => name === word);

/** Refuses a wrong call, or gives the words that yargs is to see. */
function wordsToParse([first, ...rest]: readonly string[]): string[] {
  const isHelp = (word: string): boolean => word === "--help" || word === "-h";
  const command = commandNamed(first);
  if (command) {
    const beforeEnd = rest.slice(0, rest.includes("--") ? rest.indexOf("--") : undefined);
    const checked = beforeEnd.some(isHelp) ? ["--help"] : checkedWords(rest, command.options);
    return [command.name, ...checked];
  }
  const names = COMMANDS.map(({ name }) => name);
  const listed = `name a command: ${names.join(", ")}`;
  if (first === undefined) throw new UsageError(listed);
  if (first === "help" || isHelp(first))
    return [commandNamed(rest[0])?.name ?? [], "--help"].flat();
  if (first === COMPLETION_FLAG) return [first, ...rest];
  if (first === "completion" || first === "--version") {
    if (rest.some(isHelp)) return ["--help"];
    if (rest.length > 0) throw new UsageError(`too many arguments: ${rest.join(", ")}`);
    return [first];
  }
  const hint = didYouMean(first, [...names, "completion", "--help", "--version"]);
  throw new UsageError(`unknown command \`${first}\`${hint ? `. ${hint}` : `; ${listed}`}`);
}

async function dispatch(words: readonly string[]): Promise<Outcome> {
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
    .strict()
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

const words = hideBin(process.argv);
const named = commandNamed(words[0]);
await runAndReport(() => dispatch(wordsToParse(words)), named ? `fixrec ${named.name}` : "fixrec");
