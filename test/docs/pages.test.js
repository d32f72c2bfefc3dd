import fs from "node:fs";
import path from "node:path";
import { compile } from "fixrec/compiler";
import { describe, expect, test } from "vitest";
import { root, scratch, write } from "../support/project.js";
import { anchorsOf, blocksOf, pages, relativeLinksOf, schemasOf } from "./manual.js";

const DECLARATION = /^(record|enum|union|protocol) \w+ (: \w+ )?\{/m;

function resolves(page, link) {
  const [file, anchor] = link.split("#");
  const target = path.resolve(root, file ? path.join(path.dirname(page), file) : page);
  return fs.existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
}

describe.each(pages)("%s", (page) => {
  test("has no broken link or anchor", () => {
    expect(relativeLinksOf(page).filter((link) => !resolves(page, link))).toEqual([]);
  });

  test("marks each schema as one, or as a fragment", () => {
    const unmarked = blocksOf(page).filter(({ language }) => ["", "text"].includes(language));
    expect(unmarked.filter(({ code }) => DECLARATION.test(code))).toEqual([]);
  });
});

test.each(pages.filter((page) => schemasOf(page).length > 0))("%s's schemas compile", (page) => {
  const modules = blocksOf(page).filter(({ file }) => file);
  const folder = scratch(Object.fromEntries(modules.map(({ file, code }) => [file, code])));
  for (const { file = "schema.fixrec", code } of schemasOf(page)) {
    expect(compile(write(folder, file, code)).diagnostics, code).toEqual([]);
  }
});

test("the README links to every page", () => {
  expect(["README.md", ...relativeLinksOf("README.md")]).toEqual(expect.arrayContaining(pages));
});
