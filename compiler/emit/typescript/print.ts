import * as babel from "prettier/plugins/babel";
import * as estree from "prettier/plugins/estree";
import * as prettier from "prettier/standalone";
import { Project, type StatementStructures } from "ts-morph";

/** The user's own prettier settings play no part: the same schema gives the same text. */
export function format(text: string, fileName: string): Promise<string> {
  // babel-ts is several times as fast as the typescript parser.
  return prettier.format(text, {
    parser: "babel-ts",
    filepath: fileName,
    plugins: [babel, estree],
    printWidth: 100,
  });
}

let project: Project | undefined;

/** The file goes to ts-morph as one structure: adding statements one by one takes quadratic time. */
export function print(
  head: readonly string[],
  statements: readonly StatementStructures[],
  fileName: string,
): Promise<string> {
  project ??= new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const spaced = statements.map((statement): StatementStructures => ({
    ...statement,
    trailingTrivia: (writer) => void writer.blankLineIfLastNot(),
  }));
  const file = project.createSourceFile(fileName, { statements: spaced }, { overwrite: true });
  const text = file.getFullText();
  project.removeSourceFile(file);
  return format(`${head.join("\n")}\n\n${text}`, fileName);
}
