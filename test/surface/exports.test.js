// Every name in promised/ is a promise: one may be added, and none may change or go.
import ts from "typescript";
import { expect, test } from "vitest";
import { checker, entryPoints, exportsOf, isPublic } from "./entry-points.js";

function membersOf(type) {
  if (type.isStringLiteral()) return [JSON.stringify(type.value)];
  if (type.isUnion()) return type.types.flatMap(membersOf);
  return checker
    .getPropertiesOfType(type)
    .flatMap(({ declarations = [] }) => declarations.filter(isPublic))
    .map(({ name, questionToken }) => name.getText() + (questionToken ? "?" : ""));
}

function linesOf({ name, symbol, isValue }) {
  const members =
    symbol.flags & ts.SymbolFlags.Type ? membersOf(checker.getDeclaredTypeOfSymbol(symbol)) : [];
  const statics =
    symbol.flags & ts.SymbolFlags.Class ? membersOf(checker.getTypeOfSymbol(symbol)) : [];
  const all = new Set([...members, ...statics.map((member) => `static ${member}`)]);
  return [
    `  ${name}${isValue ? "" : " (type)"}`,
    ...[...all].sort().map((member) => `    ${member}`),
  ];
}

test("the entry points export the promised names, members and options", async () => {
  const lines = entryPoints.flatMap((entry) => [
    entry.specifier,
    ...exportsOf(entry)
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap(linesOf),
  ]);
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("promised/exports.txt");
});

test.each(entryPoints)(
  "$specifier holds at run time just the values it declares",
  async (entry) => {
    const declared = exportsOf(entry)
      .filter(({ isValue }) => isValue)
      .map(({ name }) => name);
    expect(Object.keys(await import(entry.specifier)).sort()).toEqual(declared.sort());
  },
);
