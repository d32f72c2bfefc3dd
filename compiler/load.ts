// Finds schema files, and reads and parses them with everything that they import.
import fs from "node:fs";
import path from "node:path";
import { problems } from "./diagnostics/catalogue.js";
import type { Reporter } from "./diagnostics/reporter.js";
import { Source, type Span, wholeFile } from "./diagnostics/source.js";
import { decodeText } from "./io/encoding.js";
import { causeOf, displayPath } from "./io/files.js";
import { parseSchema } from "./syntax/parser.js";
import type { ImportNode, SchemaNode } from "./syntax/tree.js";

export const SCHEMA_EXTENSION = ".fixrec";
const MAX_SCHEMA_BYTES = 8 * 1024 * 1024;

export interface SchemaFile {
  /** Absolute. */
  readonly path: string;
  readonly source: Source;
  readonly tree: SchemaNode;
  /** Lacks an import that could not be read. */
  readonly imports: Map<ImportNode, SchemaFile>;
}

/** Text to use in place of a file's, by absolute path. */
export type Overlay = ReadonlyMap<string, string>;

export function isFolder(file: string): boolean {
  try {
    return fs.statSync(file).isDirectory();
  } catch {
    return false;
  }
}

/** Hidden folders and node_modules are passed over. */
export function isSearched(name: string): boolean {
  return !name.startsWith(".") && name !== "node_modules";
}

function schemasIn(folder: string, reporter: Reporter): string[] {
  let entries: fs.Dirent[] = [];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    const shown = displayPath(folder);
    reporter.report(wholeFile(shown), problems.unreadable(shown, causeOf(error)));
  }
  return entries
    .filter(({ name }) => isSearched(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory()) return schemasIn(file, reporter);
      return entry.name.endsWith(SCHEMA_EXTENSION) ? [file] : [];
    });
}

/** The absolute paths of the files that `inputs` name, or hold if they are folders. */
export function findSchemas(inputs: readonly string[], reporter: Reporter): string[] {
  const files = inputs.flatMap((input) => {
    if (!isFolder(input)) return [path.resolve(input)];
    const errorsBefore = reporter.errorCount;
    const found = schemasIn(path.resolve(input), reporter);
    if (found.length === 0 && reporter.errorCount === errorsBefore)
      reporter.report(wholeFile(input), problems.noSchemas());
    return found;
  });
  return [...new Set(files)];
}

/** `blame` is the import that asks for the file. */
export function readSchema(file: string, reporter: Reporter, blame?: Span): Source | undefined {
  const shown = displayPath(file);
  const span = blame ?? wholeFile(shown);
  let text: string;
  try {
    const stats = fs.statSync(file);
    if (!file.endsWith(SCHEMA_EXTENSION))
      return reporter.report(span, problems.wrongExtension(shown));
    if (!stats.isFile()) return reporter.report(span, problems.notText(shown));
    if (stats.size > MAX_SCHEMA_BYTES) return reporter.report(span, problems.fileTooLarge(shown));
    text = decodeText(fs.readFileSync(file));
  } catch (error) {
    const meant = fs.existsSync(file + SCHEMA_EXTENSION) ? shown + SCHEMA_EXTENSION : undefined;
    return reporter.report(span, problems.unreadable(shown, causeOf(error), meant));
  }
  if (text.includes("\0")) return reporter.report(span, problems.notText(shown));
  // DOS programs end a text file with Ctrl-Z.
  return new Source(shown, text.at(-1) === "\x1a" ? text.slice(0, -1) : text);
}

export interface Loaded {
  readonly files: SchemaFile[];
  /** Every path that was asked for, also in vain: a change to one of these changes the result. */
  readonly paths: string[];
}

export function loadSchemas(
  inputs: readonly string[],
  reporter: Reporter,
  overlay?: Overlay,
): Loaded {
  const files: SchemaFile[] = [];
  const known = new Map<string, SchemaFile | undefined>();

  function load(file: string, blame?: Span): SchemaFile | undefined {
    if (known.get(file)) return known.get(file);
    const text = overlay?.get(file);
    const source =
      text === undefined ? readSchema(file, reporter, blame) : new Source(displayPath(file), text);
    const loaded = source && {
      path: file,
      source,
      tree: parseSchema(source, reporter),
      imports: new Map(),
    };
    known.set(file, loaded);
    if (loaded) files.push(loaded);
    return loaded;
  }

  for (const file of findSchemas(inputs, reporter)) load(file);
  // The list grows as imports are found.
  for (const file of files) {
    for (const node of file.tree.imports) {
      if (reporter.isFull) break;
      const { kind, text, span } = node.path;
      if (kind === "string" && !path.isAbsolute(text)) {
        const imported = load(path.resolve(path.dirname(file.path), text), span);
        if (imported) file.imports.set(node, imported);
      } else if (kind !== "invalid") reporter.report(span, problems.badImportPath());
    }
  }
  return { files, paths: [...known.keys()] };
}
