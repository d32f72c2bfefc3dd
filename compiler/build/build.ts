// From schemas to the files that they should give, and from there to the disk.
import fs from "node:fs";
import path from "node:path";
import type { Diagnostic } from "../diagnostics/reporter.js";
import type { OutputFile } from "../emit/back-end.js";
import { backEndFor } from "../emit/targets.js";
import { isLockStale } from "../source/locks.js";
import { commonFolder, isFolder, writeAtomically } from "../source/files.js";
import { checkLeftovers } from "./leftovers.js";
import { checkOptions, type GenerateOptions } from "./options.js";
import { checkDestinations, isStale } from "./outputs.js";
import { analyse, type Analysis } from "../pipeline.js";

/** Paths are absolute. */
export interface GenerateResult {
  /** Written or removed, or with `check` due to be. */
  readonly changed: readonly string[];
  readonly unchanged: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

export interface Build extends Analysis {
  /** Not to be written if the reporter has failed. */
  readonly files: readonly OutputFile[];
  /** The files of an earlier run that have to go. */
  readonly obsolete: readonly string[];
}

export async function planBuild(
  inputs: readonly string[],
  options: GenerateOptions,
): Promise<Build> {
  const { target = "ts", importExtension = "js", standalone = false, runtime } = options;
  checkOptions(options);

  const analysis = analyse(inputs, { amend: options.amend });
  const { reporter, modules } = analysis;
  if (reporter.errorCount > 0) return { ...analysis, files: [], obsolete: [] };
  const folders = inputs.filter(isFolder).map((folder) => path.resolve(folder));
  const schemas = modules.map((module) => module.path);
  const root = commonFolder([...folders, ...schemas.map((schema) => path.dirname(schema))]);
  const emit = await backEndFor(target);
  const out = path.resolve(options.out);
  const emitOptions = {
    target,
    importExtension,
    standalone,
    runtime,
    root,
    out,
    package: options.package,
  };
  const files = await emit(modules, emitOptions, reporter);
  if (reporter.errorCount > 0) return { ...analysis, files, obsolete: [] };
  checkDestinations(files, modules, reporter);
  const written = files.map((file) => file.path);
  const obsolete = checkLeftovers({ folders, schemas, written }, emitOptions, reporter);
  return { ...analysis, files, obsolete };
}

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
