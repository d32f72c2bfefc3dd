// The manual's pages, taken apart.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { root } from "../support/project.js";

const FENCE = /^```(.*)\n([^]*?)^```$/gm;
const HEADING = /^#+ (.*)$/gm;

export const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...fs
    .readdirSync(path.join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) =>
  fs.readFileSync(path.resolve(root, page), "utf8").replaceAll("\r\n", "\n");

const withoutBlocks = (text) => text.replace(FENCE, "");
const headingsIn = (text) => [...withoutBlocks(text).matchAll(HEADING)].map(([, title]) => title);

/** Each block's `language` and `code`, its `heading`, and the `file` that its first line names. */
export function blocksOf(page) {
  const text = textOf(page);
  return [...text.matchAll(FENCE)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    heading: headingsIn(text.slice(0, index)).at(-1),
    file: /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1],
  }));
}

export const schemasOf = (page) => blocksOf(page).filter(({ language }) => language === "fixrec");

export function snippet(page, heading, language = "ts") {
  const block = blocksOf(page).find((b) => b.heading === heading && b.language === language);
  expect(block, `a ${language} block under "${heading}" in ${page}`).toBeDefined();
  return block.code;
}

/** The anchors that GitHub gives to the headings. */
export const anchorsOf = (page) =>
  headingsIn(textOf(page)).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

export function relativeLinksOf(page) {
  const prose = withoutBlocks(textOf(page)).replace(/`[^`\n]*`/g, "");
  const targets = [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
  return targets.filter((target) => !URL.canParse(target));
}
