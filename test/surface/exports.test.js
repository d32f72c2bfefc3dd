// Every name in promised/ is a promise: one may be added, and none may change or go.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { root } from "../support/project.js";

const manifest = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
const entryPoints = Object.entries(manifest.exports)
  .filter(([, file]) => file.endsWith(".js"))
  .map(([entry, file]) => ({
    specifier: path.posix.join("fixrec", entry),
    declarations: path.join(root, file.replace(/js$/, "d.ts")),
  }));

const program = ts.createProgram(
  entryPoints.map(({ declarations }) => declarations),
  { module: ts.ModuleKind.NodeNext, strict: true, types: [] },
);
const checker = program.getTypeChecker();

function exportsOf({ declarations }) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(declarations));
  return checker.getExportsOfModule(module).map((exported) => {
    const isAlias = exported.flags & ts.SymbolFlags.Alias;
    const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
    return { name: exported.name, symbol, isValue: Boolean(symbol.flags & ts.SymbolFlags.Value) };
  });
}

function isPublic(declaration) {
  const isOurs = !declaration.getSourceFile().fileName.includes("/node_modules/");
  const isPrivate =
    ts.isPrivateIdentifier(declaration.name) ||
    ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return isOurs && !isPrivate && !ts.isTypeParameterDeclaration(declaration);
}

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
