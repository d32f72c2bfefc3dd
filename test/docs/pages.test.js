import { compile } from "fixrec/compiler";
import { describe, expect, test } from "vitest";
import { scratch, write } from "../support/project.js";
import { brokenLinksOf } from "./links.js";
import { blocksOf, pages, relativeLinksOf, schemasOf } from "./manual.js";

const DECLARATION = /^(record|enum|union|protocol) \w+ (: \w+ )?\{/m;

describe.each(pages)("%s", (page) => {
  test("has no broken link or anchor", () => {
    expect(brokenLinksOf(page)).toEqual([]);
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
    const { diagnostics } = compile(write(folder, file, code));
    // A page shows a later version without its lock, which FX613 warns of.
    expect(
      diagnostics.filter((found) => found.code !== "FX613"),
      code,
    ).toEqual([]);
  }
});

test("the README links to every page", () => {
  expect(["README.md", ...relativeLinksOf("README.md")]).toEqual(expect.arrayContaining(pages));
});
