import * as babel from "prettier/plugins/babel";
import * as estree from "prettier/plugins/estree";
import * as prettier from "prettier/standalone";
import type { StatementStructures } from "ts-morph";
import { printStructure, StructureKind } from "./ts-morph.js";

/**
 * prettier's trees take hundreds of times the memory of their text. It lays out each top-level
 * statement on its own, so a module that is formatted in batches has the same text.
 */
const STATEMENTS_PER_BATCH = 32;

/** Formats code with prettier. The user's own prettier settings play no part: the same schema gives the same text. */
export function format(text: string, fileName: string): Promise<string> {
  // babel-ts is several times as fast as the typescript parser.
  return prettier.format(text, {
    parser: "babel-ts",
    filepath: fileName,
    plugins: [babel, estree],
    printWidth: 100,
    // There is nothing embedded, and looking for it takes a pass over the tree.
    embeddedLanguageFormatting: "off",
  });
}

/** The formatted text of a module: the lines of `head`, then the statements, with blank lines between. */
export async function print(
  head: readonly string[],
  statements: readonly StatementStructures[],
  fileName: string,
): Promise<string> {
  const batchAt = (start: number): string =>
    unformatted(statements.slice(start, start + STATEMENTS_PER_BATCH));
  const parts = [await format(`${head.join("\n")}\n\n${batchAt(0)}`, fileName)];
  for (let start = STATEMENTS_PER_BATCH; start < statements.length; start += STATEMENTS_PER_BATCH)
    parts.push(await format(batchAt(start), fileName));
  return parts.join("\n");
}

/** ts-morph only prints the structure. A `Project` would parse the text too, which prettier does. */
function unformatted(statements: readonly StatementStructures[]): string {
  const spaced = statements.map((statement): StatementStructures => ({
    ...statement,
    trailingTrivia: (writer) => void writer.blankLineIfLastNot(),
  }));
  return printStructure({ kind: StructureKind.SourceFile, statements: spaced });
}
