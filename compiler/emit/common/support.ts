// Code that is the same for every schema is kept as real source files, in a back end's `support/`
// folder, where that language's own tools can check it. The build copies the folders into `dist/`.
import fs from "node:fs";
import { problems } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { displayPath, wholeFile } from "../../diagnostics/source.js";
import { rootShapes, type SchemaModule } from "../../layout/notes.js";
import type { IsForeign } from "../back-end.js";
import { GENERATED_MARK } from "../paths.js";

/** The first line of a copy of a support file, without the language's comment sign. */
export const SUPPORT_BANNER = `${GENERATED_MARK}. Do not edit.`;

/** Gives the text of `emit/<language>/support/<name>`, with LF however Git checked it out. */
export function readSupport(language: "java" | "python", name: string): string {
  const file = new URL(`../${language}/support/${name}`, import.meta.url);
  return fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n");
}

/** Where a language's `RecordFile` would be written. */
interface RecordFilePlace {
  /** Messages call the language by this title. */
  readonly title: string;
  /** The absolute paths of its files, and of any file that it would hide. */
  readonly paths: readonly string[];
  readonly isForeign: IsForeign;
}

/**
 * Tells whether to write `RecordFile`. It needs a type to store, and is left out with a warning if
 * the user has a file in its place.
 */
export function shouldWriteRecordFile(
  modules: readonly SchemaModule[],
  reporter: Reporter,
  { title, paths, isForeign }: RecordFilePlace,
): boolean {
  const module = modules.find(({ items }) =>
    rootShapes(items).some(({ kind }) => kind !== "protocol"),
  );
  if (!module) return false;
  const foreign = paths.find(isForeign);
  if (foreign === undefined) return true;
  reporter.report(wholeFile(module.path), problems.filesLeftOut(title, displayPath(foreign)));
  return false;
}
