// What generated code may replace, for `generate` and for the plug-ins alike.
import fs from "node:fs";
import path from "node:path";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { displayPath, wholeFile } from "../diagnostics/source.js";
import type { EmitOptions, OutputFile } from "../emit/back-end.js";
import {
  bannerName,
  GENERATED_MARK,
  nameFromOutput,
  nameInBanner,
  sourceName,
} from "../emit/paths.js";
import { decodeText } from "../source/encoding.js";
import { isSystemError, readIfPresent } from "../source/files.js";
import type { SchemaModule } from "../layout/notes.js";

/** An output's text on the disk. Git may have checked it out with CRLF, which is no change. */
export function readOutput(file: string): string | undefined {
  return readIfPresent(file)?.toString().replaceAll("\r\n", "\n");
}

/** Whether an output is missing from the disk, or has another text there. */
export function isStale(file: OutputFile): boolean {
  return readOutput(file.path) !== file.text;
}

function textOf(file: string): string {
  const bytes = readIfPresent(file);
  return bytes ? decodeText(bytes) : "";
}

/** The mark can be anywhere, as below a licence. */
function isUsersOwn(text: string): boolean {
  return text.trim() !== "" && !text.includes(GENERATED_MARK);
}

/** Reports a file that holds the user's own work. */
export function checkIsOurs(file: string, reporter: Reporter): void {
  if (!isUsersOwn(textOf(file))) return;
  const shown = displayPath(file);
  reporter.report(wholeFile(shown), problems.foreignOutput(shown));
}

/**
 * Whether a file that a run can do without has to stay as it is: it is the user's own work, is no
 * readable file, or comes from a schema that another run generates into the same folder.
 */
export function isForeign(file: string, schemas: readonly string[], options: EmitOptions): boolean {
  let text;
  try {
    text = textOf(file);
  } catch (error) {
    if (isSystemError(error)) return true;
    throw error;
  }
  const source = nameInBanner(text);
  if (source === undefined) return isUsersOwn(text);
  const isOfThisRun = schemas.some((schema) =>
    [nameFromOutput, sourceName].some((name) => bannerName(name(schema, options)) === source),
  );
  // The first release gave no folder, so there is no telling whether its schema is gone.
  const isGone = /^\.\.?\//.test(source) && !fs.existsSync(path.resolve(options.out, source));
  return !isOfThisRun && !isGone;
}

/** Reports each output that must not be written. With `--out .`, `ip.fixrec` would otherwise replace or hide its own `@custom("./ip.js")`. */
export function checkDestinations(
  files: readonly OutputFile[],
  modules: readonly SchemaModule[],
  reporter: Reporter,
): void {
  const stem = (file: string): string => file.replace(/(\.d)?\.[jt]s$/, "");
  const customStems = new Set(
    modules.flatMap(({ items }) =>
      items.flatMap((item) =>
        item.kind === "alias" && item.alias.custom ? stem(item.alias.custom) : [],
      ),
    ),
  );
  const taken = new Set<string>();
  for (const file of files) {
    const shown = displayPath(file.path);
    const refuse = (reason: string): void =>
      reporter.report(wholeFile(shown), problems.outputClash(shown, reason));
    if (customStems.has(stem(file.path))) refuse("it would replace a `@custom` module");
    else checkIsOurs(file.path, reporter);
    if (taken.has(file.path.toLowerCase())) refuse("two outputs have this name");
    taken.add(file.path.toLowerCase());
  }
}
