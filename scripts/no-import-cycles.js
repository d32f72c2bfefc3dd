// An ESLint rule. eslint-plugin-import's own passes over imports of types, which tangle a reader too.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";

const resolve = (from, name) => path.resolve(path.dirname(from), name.replace(/\.js$/, ".ts"));
const importsByFile = new Map();

function importsOf(file) {
  const changedAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changedAt === undefined) return [];
  if (importsByFile.get(file)?.changedAt !== changedAt) {
    const names = ts
      .preProcessFile(fs.readFileSync(file, "utf8"))
      .importedFiles.map(({ fileName }) => fileName);
    const imports = names.filter((name) => name.startsWith(".")).map((name) => resolve(file, name));
    importsByFile.set(file, { changedAt, imports });
  }
  return importsByFile.get(file).imports;
}

/** The shortest chain of imports that leads from one file to the other, if there is one. */
function chainBetween(start, end) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === end) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
}

export const noImportCycles = {
  meta: { type: "problem", schema: [] },
  create(context) {
    function check({ source }) {
      if (typeof source?.value !== "string" || !source.value.startsWith(".")) return;
      const chain = chainBetween(resolve(context.filename, source.value), context.filename);
      const names = chain?.map((file) => path.relative(context.cwd, file));
      if (names)
        context.report({
          node: source,
          message: `This import leads back here: ${names.join(" → ")}`,
        });
    }
    return {
      "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration": check,
    };
  },
};
