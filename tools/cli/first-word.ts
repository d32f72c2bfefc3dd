// What the first word of a call asks for.
import { didYouMean } from "../../compiler/internal/basics.js";
import type { Command } from "./command.js";
import { UsageError } from "./outcome.js";
import { checkedWords } from "./words.js";

/** What the script of `fixrec completion` calls. */
const COMPLETION_FLAG = "--get-yargs-completions";

const isHelp = (word: string): boolean => word === "--help" || word === "-h";

/** The command that has this name, if there is one. */
export function commandNamed(
  word: string | undefined,
  commands: readonly Command[],
): Command | undefined {
  return commands.find(({ name }) => name === word);
}

/** Refuses a wrong call, or gives the words that yargs is to see: none if it is to say nothing. */
export function wordsToParse(
  [first, ...rest]: readonly string[],
  commands: readonly Command[],
): string[] {
  const command = commandNamed(first, commands);
  if (command) {
    const beforeEnd = rest.slice(0, rest.includes("--") ? rest.indexOf("--") : undefined);
    const checked = beforeEnd.some(isHelp) ? ["--help"] : checkedWords(rest, command.options);
    return [command.name, ...checked];
  }
  const names = [...commands.map(({ name }) => name), "completion"];
  const listed = `name a command: ${names.join(", ")}`;
  if (first === undefined) throw new UsageError(listed);
  if (first === "help" || isHelp(first))
    return [commandNamed(rest[0], commands)?.name ?? [], "--help"].flat();
  if (first === COMPLETION_FLAG) return wantsFileName(rest, commands) ? [] : [first, ...rest];
  if (first === "completion" || first === "--version") {
    if (rest.some(isHelp)) return ["--help"];
    if (rest.length > 0) throw new UsageError(`too many arguments: ${rest.join(", ")}`);
    return [first];
  }
  const hint = didYouMean(first, [...names, "--help", "--version"]);
  throw new UsageError(`unknown command \`${first}\`${hint ? `. ${hint}` : `; ${listed}`}`);
}

/** The shell offers file names only if it is given no words, and yargs would give it the options. */
function wantsFileName(
  [, name, ...typed]: readonly string[],
  commands: readonly Command[],
): boolean {
  const options = commandNamed(name, commands)?.options;
  if (!options || typed.length === 0 || typed.at(-1)!.startsWith("-")) return false;
  return !Object.entries(options).some(
    ([key, { choices }]) => choices && typed.at(-2) === `--${key}`,
  );
}
