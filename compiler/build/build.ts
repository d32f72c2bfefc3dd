// From schemas to the files that they should give, and from there to the disk.
import fs from "node:fs";
import path from "node:path";
import { Reporter } from "../diagnostics/reporter.js";
import { wholeFile } from "../diagnostics/source.js";
import type { EmitOptions, OutputFile } from "../emit/back-end.js";
import { backEndFor } from "../emit/targets.js";
import { analyse, type Analysis } from "../pipeline.js";
import {
  commonFolder,
  type FilesRead,
  isFolder,
  recordingReads,
  writeAtomically,
} from "../source/files.js";
import { findSchemas } from "../source/find.js";
import { isLockStale } from "../source/locks.js";
import { findLeftovers, type Leftovers, type Run } from "./leftovers.js";
import {
  buildSettings,
  checkOptions,
  type GenerateOptions,
  type GenerateResult,
} from "./options.js";
import { checkDestinations, isForeign, isStale } from "./outputs.js";

/** What a build saw of the disk. While all of it holds, another build would give the same. */
export interface Observations {
  /** The schemas that the inputs name or hold, without what those import. */
  readonly found: readonly string[];
  readonly reads: FilesRead;
  readonly run: Run;
  readonly emitOptions: EmitOptions;
  readonly leftovers: Leftovers;
}

/** The files that schemas should give, before any of them is written. */
export interface Build extends Analysis {
  /** Not to be written if the reporter has failed. */
  readonly files: readonly OutputFile[];
  /** The files of an earlier run that have to go. */
  readonly obsolete: readonly string[];
  /** Absent if an error ended the build early, or if the build made way for a foreign file. */
  readonly observations?: Observations;
}

/** Checks the schemas and generates their code in memory. Mistakes go to the build's reporter. */
export async function planBuild(
  inputs: readonly string[],
  options: GenerateOptions,
): Promise<Build> {
  checkOptions(options);
  const { amend, ...settings } = buildSettings(options);
  const found = findSchemas(inputs, new Reporter());
  const [analysis, reads] = recordingReads(() => analyse(inputs, { amend }));
  const { reporter, modules } = analysis;
  if (reporter.errorCount > 0) return { ...analysis, files: [], obsolete: [] };
  const folders = inputs.filter(isFolder).map((folder) => path.resolve(folder));
  const schemas = modules.map((module) => module.path);
  const root = commonFolder([...folders, ...schemas.map((schema) => path.dirname(schema))]);
  const emit = await backEndFor(settings.target);
  const emitOptions = { ...settings, root };
  let metForeignFile = false;
  const files = await emit(modules, emitOptions, reporter, (file) => {
    const answer = isForeign(file, schemas, emitOptions);
    metForeignFile ||= answer;
    return answer;
  });
  if (reporter.errorCount > 0) return { ...analysis, files, obsolete: [] };
  checkDestinations(files, modules, reporter);
  const run = { folders, schemas, written: files.map((file) => file.path) };
  const leftovers = await findLeftovers(run, emitOptions);
  for (const { file, problem } of leftovers.warnings) reporter.report(wholeFile(file), problem);
  const observations = { found, reads, run, emitOptions, leftovers };
  return {
    ...analysis,
    files,
    obsolete: leftovers.obsolete,
    ...(!metForeignFile && { observations }),
  };
}

/** Writes the stale outputs and locks of a build, and removes its obsolete files. `check` only lists them. */
export function writeBuild(
  { files, obsolete, locks, reporter }: Build,
  { check }: GenerateOptions,
): GenerateResult {
  // Where names ignore case, a renamed class has its old self's file, which is then written anew.
  if (!check) for (const file of obsolete) fs.rmSync(file, { force: true });
  const [staleFiles, staleLocks] = [files.filter(isStale), locks.filter(isLockStale)];
  if (!check) {
    for (const file of staleFiles) writeAtomically(file.path, file.text);
    // The locks go last, so that a version is recorded only when all else has worked.
    for (const lock of staleLocks) writeAtomically(lock.path, lock.text, { durable: true });
  }
  const changed = new Set([...staleFiles, ...staleLocks]);
  return {
    changed: [...obsolete, ...[...changed].map((file) => file.path)],
    unchanged: [...files, ...locks].filter((file) => !changed.has(file)).map((file) => file.path),
    warnings: reporter.diagnostics(),
  };
}
