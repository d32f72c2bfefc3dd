// From the files and folders that a user names to the schemas in them.
import fs from "node:fs";
import path from "node:path";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { displayPath, wholeFile } from "../diagnostics/source.js";
import { causeOf, isFolder } from "./files.js";
import { isSchemaPath, schemaOfLock } from "./schema-path.js";

/** Whether a search of a folder looks at this name. It passes over hidden names and node_modules. */
export function isSearched(name: string): boolean {
  return !name.startsWith(".") && name !== "node_modules";
}

/** The wanted files in a folder and in its subfolders, down to `depth` levels of them. */
export function filesIn(
  folder: string,
  isWanted: (name: string) => boolean,
  { reporter, depth = Infinity }: { reporter?: Reporter | undefined; depth?: number } = {},
): string[] {
  let entries: fs.Dirent[] = [];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    const shown = displayPath(folder);
    reporter?.report(wholeFile(shown), problems.unreadable(shown, causeOf(error)));
  }
  return entries
    .filter(({ name }) => isSearched(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory())
        return depth > 0 ? filesIn(file, isWanted, { reporter, depth: depth - 1 }) : [];
      return isWanted(entry.name) ? [file] : [];
    });
}

/** The absolute paths of the files that `inputs` name, or hold if they are folders. */
export function findSchemas(inputs: readonly string[], reporter: Reporter): string[] {
  const files = inputs.flatMap((input) => {
    if (!isFolder(input)) return [path.resolve(input)];
    const errorsBefore = reporter.errorCount;
    const found = filesIn(path.resolve(input), isSchemaPath, { reporter });
    if (found.length === 0 && reporter.errorCount === errorsBefore)
      reporter.report(wholeFile(input), problems.noSchemas());
    return found;
  });
  return [...new Set(files)];
}

/** The locks that have no schema, in the input folders and beside the given schemas. */
export function findStrayLocks(inputs: readonly string[], schemas: readonly string[]): string[] {
  const isLock = (name: string): boolean => schemaOfLock(name) !== undefined;
  const locks = [
    ...inputs.filter(isFolder).flatMap((folder) => filesIn(path.resolve(folder), isLock)),
    ...[...new Set(schemas.map((schema) => path.dirname(schema)))].flatMap((folder) =>
      filesIn(folder, isLock, { depth: 0 }),
    ),
  ];
  return [...new Set(locks)].filter((lock) => !fs.existsSync(schemaOfLock(lock)!));
}
