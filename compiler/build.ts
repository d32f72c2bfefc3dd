// From schemas to the files that they should give, and from there to the disk.
import path from "node:path";
import { problems } from "./diagnostics/catalogue.js";
import type { Diagnostic, Reporter } from "./diagnostics/reporter.js";
import { wholeFile } from "./diagnostics/source.js";
import {
  backEndFor,
  type EmitOptions,
  IMPORT_EXTENSIONS,
  type OutputFile,
  TARGETS,
} from "./emit/back-end.js";
import { isLockStale } from "./history/lock.js";
import { displayPath, isFolder, readIfPresent, writeAtomically } from "./io/files.js";
import type { SchemaModule } from "./layout/notes.js";
import { analyse, type Analysis } from "./pipeline.js";

export interface GenerateOptions {
  /** The folder to write to. */
  readonly out: string;
  /** `ts` by default. */
  readonly target?: EmitOptions["target"] | undefined;
  /** How generated modules name each other: `js` by default. */
  readonly importExtension?: (typeof IMPORT_EXTENSIONS)[number] | undefined;
  /** Puts the primitives beside the output, so that it needs no `fixrec` at run time. */
  readonly standalone?: boolean | undefined;
  /** For Java: the package of the classes, whose folders are made under `out`. */
  readonly package?: string | undefined;
  /** Writes nothing: `changed` then lists what is stale. */
  readonly check?: boolean | undefined;
  /** Replaces the lock's entry for today's version, which must never have shipped. */
  readonly amend?: boolean | undefined;
}

/** Paths are absolute. */
export interface GenerateResult {
  readonly changed: readonly string[];
  readonly unchanged: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

interface Build extends Analysis {
  /** Not to be written if the reporter has an error. */
  readonly files: readonly OutputFile[];
}

export async function planBuild(
  inputs: readonly string[],
  options: GenerateOptions,
): Promise<Build> {
  const { target = "ts", importExtension = "js", standalone = false } = options;
  checkChoice("target", target, TARGETS);
  checkChoice("importExtension", importExtension, IMPORT_EXTENSIONS);
  if (!options.out) throw new TypeError("`out` is required: the folder to write to");
  if (options.package !== undefined && target !== "java")
    throw new TypeError(`\`package\` goes with the target java, not ${target}`);

  const analysis = analyse(inputs, { amend: options.amend });
  const { reporter, modules } = analysis;
  if (reporter.errorCount > 0) return { ...analysis, files: [] };
  const root = commonFolder([
    ...inputs.filter(isFolder).map((folder) => path.resolve(folder)),
    ...modules.map((module) => path.dirname(module.path)),
  ]);
  const emit = await backEndFor(target);
  const out = path.resolve(options.out);
  const files = await emit(
    modules,
    { target, importExtension, standalone, root, out, package: options.package },
    reporter,
  );
  if (reporter.errorCount === 0) checkDestinations(files, modules, reporter);
  return { ...analysis, files };
}

export function writeBuild(
  { files, locks, reporter }: Build,
  { check }: GenerateOptions,
): GenerateResult {
  // The locks go last, so that a version is recorded only when all else has worked.
  const changed = new Set([...files.filter(isStale), ...locks.filter(isLockStale)]);
  for (const file of check ? [] : changed) {
    writeAtomically(file.path, file.text, { durable: locks.includes(file) });
  }
  return {
    changed: [...changed].map((file) => file.path),
    unchanged: [...files, ...locks].filter((file) => !changed.has(file)).map((file) => file.path),
    warnings: reporter.diagnostics(),
  };
}

function checkChoice(option: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value))
    throw new TypeError(`\`${option}\` must be one of ${choices.join(", ")}, not "${value}"`);
}

/** Git may have checked the file out with CRLF, which does not make it stale. */
export function isStale(file: OutputFile): boolean {
  return readIfPresent(file.path)?.toString().replaceAll("\r\n", "\n") !== file.text;
}

function commonFolder(folders: readonly string[]): string {
  let common = folders[0] ?? ".";
  const isOutside = (folder: string): boolean =>
    path.relative(common, folder).split(path.sep)[0] === "..";
  while (folders.some(isOutside)) common = path.dirname(common);
  return common;
}

/** With `--out .`, `ip.fixrec` would otherwise replace its own `@custom("./ip.js")`. */
function checkDestinations(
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
    if (taken.has(file.path.toLowerCase())) refuse("two outputs have this name");
    taken.add(file.path.toLowerCase());
  }
}
