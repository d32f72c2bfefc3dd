// What generated code may replace, for `generate` and for the plug-ins alike.
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { displayPath, wholeFile } from "../diagnostics/source.js";
import type { OutputFile } from "../emit/back-end.js";
import { GENERATED_MARK } from "../emit/paths.js";
import { decodeText } from "../source/encoding.js";
import { readIfPresent } from "../source/files.js";
import type { SchemaModule } from "../layout/notes.js";

/** An output's text on the disk. Git may have checked it out with CRLF, which is no change. */
export function readOutput(file: string): string | undefined {
  return readIfPresent(file)?.toString().replaceAll("\r\n", "\n");
}

/** Whether an output is missing from the disk, or has another text there. */
export function isStale(file: OutputFile): boolean {
  return readOutput(file.path) !== file.text;
}

/** Reports a file that holds the user's own work. The mark can be anywhere, as below a licence. */
export function checkIsOurs(file: string, reporter: Reporter): void {
  const bytes = readIfPresent(file);
  const text = bytes ? decodeText(bytes) : "";
  if (text.trim() === "" || text.includes(GENERATED_MARK)) return;
  const shown = displayPath(file);
  reporter.report(wholeFile(shown), problems.foreignOutput(shown));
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
