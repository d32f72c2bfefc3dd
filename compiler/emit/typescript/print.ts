import * as babel from "prettier/plugins/babel";
import * as estree from "prettier/plugins/estree";
import * as prettier from "prettier/standalone";
import type { StatementStructures } from "ts-morph";
import { printStructure, StructureKind } from "./ts-morph.js";

/** The user's own prettier settings play no part: the same schema gives the same text. */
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

/** ts-morph only prints the structure. A `Project` would parse the text too, which prettier does. */
export function print(
  head: readonly string[],
  statements: readonly StatementStructures[],
  fileName: string,
): Promise<string> {
  const spaced = statements.map((statement): StatementStructures => ({
    ...statement,
    trailingTrivia: (writer) => void writer.blankLineIfLastNot(),
  }));
  const text = printStructure({ kind: StructureKind.SourceFile, statements: spaced });
  return format(`${head.join("\n")}\n\n${text}`, fileName);
}
