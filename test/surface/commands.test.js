import { expect, test } from "vitest";
import { fixrec } from "../support/project.js";

const GLOBAL_FLAGS = ["--help"];
const PROMISED_FLAGS = {
  "generate <schemas..>":
    "out target import-extension standalone runtime package check watch amend strict",
  "check <schemas..>": "format strict against",
  "layout <schema> [Record]": "record format",
  "fmt <schemas..>": "check",
  lsp: "stdio",
  "info <file>": "format",
  "get <file> <index>": "",
  "find <file> <query..>": "reverse count",
  "verify <file>": "ref schema record",
  "infer <text>":
    "record format encoding delimiter date-order decimal years-from null keep-empty-rows escape skip-lines no-header column",
  "import <text>":
    "schema record out raw append force format offset count encoding delimiter date-order decimal years-from null keep-empty-rows escape skip-lines no-header column epoch allow-loss no-lock",
  "export <file>": "format out force uuid raw schema record offset start count salvage follow",
  "migrate <file>": "schema record drop allow-loss no-lock",
  "compact <file>": "no-lock",
  "pack <file> <out>": "compression force no-lock",
  "unpack <file> <out>": "force no-lock",
};

const helps = new Map();

function helpOf(args) {
  if (!helps.has(args[0])) helps.set(args[0], fixrec([...args, "--help"]).stdout);
  return helps.get(args[0]);
}

function listedInHelp(args, pattern) {
  return [...helpOf(args).matchAll(pattern)].map(([, found]) => found);
}

test("the commands and their arguments are the promised ones", () => {
  const usages = listedInHelp([], /^ {2}fixrec (\w+(?: [<[]\S+)*) {2}/gm);
  expect(usages).toEqual(["completion", ...Object.keys(PROMISED_FLAGS)]);
});

test.each(Object.entries(PROMISED_FLAGS))("%s has the promised flags", (usage, names) => {
  const flags = listedInHelp([usage.split(" ")[0]], /^ {2}(?:-\w, | {4})(--[\w-]+)/gm);
  const promised = names
    .split(" ")
    .filter(Boolean)
    .map((name) => `--${name}`);
  expect(flags).toEqual([...GLOBAL_FLAGS, ...promised]);
});

test("each flag takes the promised kind of value, with its choices and its default", async () => {
  const lines = Object.keys(PROMISED_FLAGS).flatMap((usage) => {
    const [command] = usage.split(" ");
    const options = helpOf([command]).split(/^Options:$|^Examples:$/m)[1];
    return options
      .split(/^ {6}(?=--)/m)
      .slice(1)
      .map((text) => [command, text.split(" ")[0], ...text.match(/\[[a-z][^\]]*\]/g)].join(" "));
  });
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("promised/flags.txt");
});
