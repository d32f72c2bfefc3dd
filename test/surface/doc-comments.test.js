// Users meet the API on hover, so every public name has a doc comment in the built declarations.
import ts from "typescript";
import { expect, test } from "vitest";
import { checker, entryPoints, exportsOf, isPublic } from "./entry-points.js";

function membersOf(type) {
  if (type.isUnion()) return type.types.flatMap(membersOf);
  return checker
    .getPropertiesOfType(type)
    .filter(({ declarations = [] }) => declarations.some(isPublic));
}

/** Gives an export and its members, static ones too, each with the name to report it by. */
function namesOf({ name, symbol }) {
  const types = [
    ...(symbol.flags & ts.SymbolFlags.Type ? [checker.getDeclaredTypeOfSymbol(symbol)] : []),
    ...(symbol.flags & ts.SymbolFlags.Class ? [checker.getTypeOfSymbol(symbol)] : []),
  ];
  const members = types
    .flatMap(membersOf)
    .map((member) => ({ name: `${name}.${checker.symbolToString(member)}`, symbol: member }));
  return [{ name, symbol }, ...members];
}

test.each(entryPoints)("every export and member of $specifier has a doc comment", (entry) => {
  const names = exportsOf(entry).flatMap(namesOf);
  const undocumented = names
    .filter(({ symbol }) => symbol.getDocumentationComment(checker).length === 0)
    .map(({ name }) => name);
  expect(names).not.toEqual([]);
  expect(undocumented).toEqual([]);
});
