import { parseArgs } from "node:util";

const DEFAULT_TURNS = 3;

/**
 * Reads `--turns`, `--help` and a flag for each list in `choices`, which takes some of that list's
 * names between commas and defaults to all. Exits on `--help` and on a wrong call.
 */
export function readOptions(choices) {
  const lists = Object.entries(choices);
  const usage = [
    ...lists.map(([flag, names]) => `--${flag} ${names.join(",")}`),
    `--turns ${DEFAULT_TURNS}`,
  ].join("\n  ");
  try {
    const { values } = parseArgs({
      options: {
        ...Object.fromEntries(lists.map(([flag]) => [flag, { type: "string" }])),
        turns: { type: "string", default: String(DEFAULT_TURNS) },
        help: { type: "boolean" },
      },
    });
    if (values.help) {
      console.log(`Flags, with their defaults:\n  ${usage}`);
      process.exit(0);
    }
    if (!/^[1-9]\d*$/.test(values.turns)) throw new Error("--turns takes a whole number from 1.");
    const chosen = lists.map(([flag, names]) => [flag, choose(flag, names, values[flag])]);
    return { ...Object.fromEntries(chosen), turns: Number(values.turns) };
  } catch (error) {
    console.error(`${error.message}\nFlags, with their defaults:\n  ${usage}`);
    process.exit(2);
  }
}

function choose(flag, names, text) {
  const wanted = text?.split(",") ?? names;
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new Error(`--${flag} does not know "${unknown}".`);
  return names.filter((name) => wanted.includes(name));
}
