// Reads and parses schema files, with everything that they import.
import fs from "node:fs";
import path from "node:path";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { displayPath, Source, type Span, wholeFile } from "../diagnostics/source.js";
import { findSchemas } from "./find.js";
import { decodeText } from "./encoding.js";
import { causeOf, readFile } from "./files.js";
import { isSchemaPath, SCHEMA_EXTENSION } from "./schema-path.js";
import { parseSchema } from "../syntax/parser.js";
import type { ImportNode, SchemaNode } from "../syntax/tree.js";

const MAX_SCHEMA_BYTES = 8 * 1024 * 1024;

/** A parsed schema, and the schemas that it imports. */
export interface SchemaFile {
  /** The schema's absolute path. */
  readonly path: string;
  readonly source: Source;
  readonly tree: SchemaNode;
  /** Lacks an import that could not be read. */
  readonly imports: Map<ImportNode, SchemaFile>;
}

/** Text to use in place of a file's, by absolute path. */
export type Overlay = ReadonlyMap<string, string>;

/** Reads a schema's text, or reports why it cannot. `blame` is the import that asks for the file. */
export function readSchema(file: string, reporter: Reporter, blame?: Span): Source | undefined {
  const shown = displayPath(file);
  const span = blame ?? wholeFile(shown);
  let text: string;
  try {
    const stats = fs.statSync(file);
    if (!isSchemaPath(file)) return reporter.report(span, problems.wrongExtension(shown));
    if (!stats.isFile()) return reporter.report(span, problems.notText(shown));
    if (stats.size > MAX_SCHEMA_BYTES) return reporter.report(span, problems.fileTooLarge(shown));
    text = decodeText(readFile(file));
  } catch (error) {
    const meant = fs.existsSync(file + SCHEMA_EXTENSION) ? shown + SCHEMA_EXTENSION : undefined;
    return reporter.report(span, problems.unreadable(shown, causeOf(error), meant));
  }
  if (text.includes("\0")) return reporter.report(span, problems.notText(shown));
  // DOS programs end a text file with Ctrl-Z.
  return new Source(shown, text.at(-1) === "\x1a" ? text.slice(0, -1) : text);
}

interface Loaded {
  readonly files: SchemaFile[];
  /** Every path that was asked for, also in vain: a change to one of these changes the result. */
  readonly paths: string[];
}

/** Parses the schemas that `inputs` name or hold, and then everything that they import. */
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
