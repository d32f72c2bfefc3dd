import { createHash } from "node:crypto";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver";
import {
  analyse,
  type Analysis,
  type Declared,
  type Scope,
} from "../../compiler/internal/analysis.js";
import { SCHEMA_EXTENSION } from "../../compiler/internal/basics.js";

/**
 * A document that is no file gets a path too, though nothing is there. Its URI may be too long for
 * a file name.
 */
function pathOf(uri: string): string {
  try {
    return path.resolve(fileURLToPath(uri));
  } catch {
    const digest = createHash("sha256").update(uri).digest("hex").slice(0, 8);
    return path.resolve(`unsaved-${digest}${SCHEMA_EXTENSION}`);
  }
}

/**
 * A workspace compiles the open documents, which stand in for their files, with all that they
 * import.
 */
export class Workspace {
  readonly #texts = new Map<string, string>();
  /**
   * This keeps the editor's own spelling of each URI, since the editor may not know another for the
   * same file.
   */
  readonly #uris = new Map<string, string>();
  #analysis: Analysis | undefined;

  set(uri: string, text: string): void {
    this.#texts.set(pathOf(uri), text);
    this.#uris.set(pathOf(uri), uri);
    this.invalidate();
  }

  close(uri: string): void {
    this.#texts.delete(pathOf(uri));
    this.#uris.delete(pathOf(uri));
    this.invalidate();
  }

  invalidate(): void {
    this.#analysis = undefined;
  }

  get analysis(): Analysis {
    return (this.#analysis ??= analyse([...this.#texts.keys()], { overlay: this.#texts }));
  }

  scopeOf(uri: string): Scope | undefined {
    const file = pathOf(uri);
    return this.analysis.scopes.find((scope) => scope.file.path === file);
  }

  /** Lists a file's declarations. The file need be neither open nor imported. */
  declaredIn(file: string): readonly Declared[] {
    return analyse([file], { overlay: this.#texts }).scopes[0]?.own ?? [];
  }

  uriOf(file: string): string {
    return this.#uris.get(file) ?? pathToFileURL(file).href;
  }

  /** Returns the diagnostics by URI. Every open document has an entry. */
  diagnostics(): Map<string, Diagnostic[]> {
    const byUri = new Map([...this.#uris.values()].map((uri): [string, Diagnostic[]] => [uri, []]));
    for (const found of this.analysis.reporter.diagnostics()) {
      const uri = this.uriOf(path.resolve(found.path));
      const { severity, code, message, hint, line, column, endLine, endColumn } = found;
      if (!byUri.has(uri)) byUri.set(uri, []);
      byUri.get(uri)!.push({
        range: {
          start: { line: line - 1, character: column - 1 },
          end: { line: endLine - 1, character: endColumn - 1 },
        },
        severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
        source: "fixrec",
        code,
        message: hint ? `${message}\n${hint}` : message,
      });
    }
    return byUri;
  }
}
