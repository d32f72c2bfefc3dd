// Every name in promised/ is a promise: one may be added, and none may change or go.
import ts from "typescript";
import { expect, test } from "vitest";
import { checker, entryPoints, exportsOf, isOurs, resolved } from "./entry-points.js";

const printer = ts.createPrinter({ removeComments: true });

const sortedExportsOf = (entry) => exportsOf(entry).sort((a, b) => (a.name < b.name ? -1 : 1));

/** Gives the declarations of these symbols, and of each type of ours that they name in turn. */
function declarationsFrom(symbols) {
  const found = new Set(symbols.flatMap(({ declarations }) => declarations));
  function addNamed(node) {
    // Only generated code and the runtime use a member whose name starts with `$`.
    if (node.name?.text?.startsWith("$")) return;
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    for (const declaration of (symbol && resolved(symbol).declarations) || []) {
      const isAtTop = ts.isVariableDeclaration(declaration) || ts.isSourceFile(declaration.parent);
      if (isAtTop && isOurs(declaration)) found.add(declaration);
    }
    ts.forEachChild(node, addNamed);
  }
  for (const declaration of found) addNamed(declaration);
  return [...found];
}

test("the entry points export the promised names", async () => {
  const lines = entryPoints.flatMap((entry) => [
    entry.specifier,
    ...sortedExportsOf(entry).map(({ name, isValue }) => `  ${name}${isValue ? "" : " (type)"}`),
  ]);
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("promised/exports.txt");
});

// Only generated code calls `fixrec/codegen`, and kept-code.test.js holds that to its types.
test("the exports have the promised parameters, members, options and types", async () => {
  const symbols = entryPoints
    .filter(({ specifier }) => specifier !== "fixrec/codegen")
    .flatMap(sortedExportsOf)
    .map(({ symbol }) => symbol);
  const texts = declarationsFrom(symbols).map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^(export )?(declare )?/, ""),
  );
  await expect(`${texts.sort().join("\n")}\n`).toMatchFileSnapshot("promised/declarations.txt");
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
