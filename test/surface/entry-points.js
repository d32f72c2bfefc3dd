// The package's entry points, as the type checker sees their declarations.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { root } from "../support/project.js";

const manifest = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
export const entryPoints = Object.entries(manifest.exports)
  .filter(([, file]) => file.endsWith(".js"))
  .map(([entry, file]) => ({
    specifier: path.posix.join("fixrec", entry),
    declarations: path.join(root, file.replace(/js$/, "d.ts")),
  }));

const program = ts.createProgram(
  entryPoints.map(({ declarations }) => declarations),
  { module: ts.ModuleKind.NodeNext, strict: true, types: [] },
);
export const checker = program.getTypeChecker();

export function resolved(symbol) {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

export function isOurs(declaration) {
  return !declaration.getSourceFile().fileName.includes("/node_modules/");
}

export function exportsOf({ declarations }) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(declarations));
  return checker.getExportsOfModule(module).map((exported) => {
    const symbol = resolved(exported);
    return { name: exported.name, symbol, isValue: Boolean(symbol.flags & ts.SymbolFlags.Value) };
  });
}

export function isPublic(declaration) {
  const isPrivate =
    ts.isPrivateIdentifier(declaration.name) ||
    ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return isOurs(declaration) && !isPrivate && !ts.isTypeParameterDeclaration(declaration);
}
