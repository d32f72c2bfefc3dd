import { parseArgs } from "node:util";

const DEFAULT_TURNS = 3;

/**
 * Reads `--turns`, `--help` and a flag for each list in `choices`, which takes some of that list's
 * names between commas and defaults to all. `defaults` may narrow a list, change `turns`, and add
 * flags that take a count. Exits on `--help` and on a wrong call.
 */
export function readOptions(choices, defaults = {}) {
  const flags = Object.entries({ ...choices, turns: DEFAULT_TURNS, ...defaults });
  const usage = flags.map(([flag, value]) => {
    const others = choices[flag]?.filter((name) => !value.includes(name)) ?? [];
    return `--${flag} ${value}${others.length > 0 ? ` (also: ${others})` : ""}`;
  });
  const help = ["Flags, with their defaults:", ...usage].join("\n  ");
  try {
    const options = flags.map(([flag, value]) => [
      flag,
      { type: "string", default: String(value) },
    ]);
    const { values } = parseArgs({
      options: { ...Object.fromEntries(options), help: { type: "boolean" } },
    });
    if (values.help) {
      console.log(help);
      process.exit(0);
    }
    const read = (flag) =>
      flag in choices ? choose(flag, choices[flag], values[flag]) : countOf(flag, values[flag]);
    return Object.fromEntries(flags.map(([flag]) => [flag, read(flag)]));
  } catch (error) {
    console.error(`${error.message}\n${help}`);
    process.exit(2);
  }
}

function countOf(flag, text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${flag} takes a whole number from 1.`);
  return Number(text);
}

function choose(flag, names, text) {
  const wanted = text.split(",");
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new Error(`--${flag} does not know "${unknown}".`);
  return names.filter((name) => wanted.includes(name));
}
