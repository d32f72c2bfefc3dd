// Answers a run of `generate` that has nothing to do, without the parser or a back end.
//
// What always holds:
// - An entry describes a state of the disk in which a real run would write nothing, and it holds the
//   warnings of such a run. So an answer from the cache never writes.
// - An entry is used only while everything that its build observed is still so. The user's files are
//   compared by their contents, never by their times.
// - No failure of the cache reaches the user. The real run that follows reports what is really wrong.
import fs from "node:fs";
import path from "node:path";
import { type Diagnostic, Reporter } from "../../diagnostics/reporter.js";
import { isFolder } from "../../source/files.js";
import { findSchemas } from "../../source/find.js";
import type { Build, Observations } from "../build.js";
import { findLeftovers } from "../leftovers.js";
import {
  buildSettings,
  checkOptions,
  type GenerateOptions,
  type GenerateResult,
} from "../options.js";
import { readOutput } from "../outputs.js";
import { installationDigest } from "./installation.js";
import { cacheFolder, digestOf, readEntry, writeEntry } from "./store.js";

/** A file and the digest of its contents. Null says that the file must be missing. */
type FileDigest = readonly [file: string, digest: string | null];

interface Entry extends Omit<Observations, "reads"> {
  readonly installation: string;
  /** The schemas and locks. */
  readonly sources: readonly FileDigest[];
  readonly outputs: readonly FileDigest[];
  readonly locks: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** What a real run would give, if the cache shows that it would succeed and change nothing. */
export async function cachedResult(
  inputs: readonly string[],
  options: GenerateOptions,
): Promise<GenerateResult | undefined> {
  checkOptions(options);
  try {
    const folder = cacheFolder(path.resolve(options.out));
    const text = folder && readEntry(folder, keyOf(inputs, options));
    if (!text) return undefined;
    const entry = JSON.parse(text) as Entry;
    const { run, emitOptions, locks, warnings } = entry;
    const isValid =
      entry.installation === installationDigest() &&
      !(options.strict && warnings.length > 0) &&
      hasSameInputs(entry, inputs) &&
      entry.outputs.every(([file, digest]) => digestOnDisk(file, readOutput) === digest) &&
      isSameJson(await findLeftovers(run, emitOptions), entry.leftovers);
    return isValid ? { changed: [], unchanged: [...run.written, ...locks], warnings } : undefined;
  } catch {
    return undefined;
  }
}

/** Stores what the next run would give, after a build that did not fail and whose result is known. */
export function cacheResult(
  inputs: readonly string[],
  options: GenerateOptions,
  build: Build,
  result: GenerateResult,
): void {
  if (options.check && result.changed.length > 0) return;
  try {
    const folder = cacheFolder(path.resolve(options.out));
    const entry = folder && entryAfter(build, result);
    // An editor, or a second run, may have written a schema or a lock since the build read it.
    if (entry && hasSameInputs(entry, inputs))
      writeEntry(folder, keyOf(inputs, options), JSON.stringify(entry));
  } catch {
    // The next run is then a real one.
  }
}

/** The working folder is part of the key, because diagnostics give their paths from it. */
function keyOf(inputs: readonly string[], options: GenerateOptions): string {
  return JSON.stringify([process.cwd(), inputs, buildSettings(options)]);
}

function entryAfter(
  { observations, files, locks }: Build,
  { changed, warnings }: GenerateResult,
): Entry | undefined {
  const installation = installationDigest();
  const recorded = locks.filter((lock) => changed.includes(lock.path));
  // Writing a lock ends the warnings about history, and only a real run can tell which others stay.
  if (!observations || !installation || (recorded.length > 0 && warnings.length > 0))
    return undefined;
  const { reads, leftovers, ...observed } = observations;
  const sources = new Map<string, string | Buffer | undefined>(reads);
  for (const lock of recorded) sources.set(lock.path, lock.text);
  return {
    ...observed,
    leftovers: { ...leftovers, obsolete: [] },
    installation,
    sources: [...sources].map(([file, bytes]) => [
      file,
      bytes === undefined ? null : digestOf(bytes),
    ]),
    outputs: files.map((file) => [file.path, digestOf(file.text)]),
    locks: locks.map((lock) => lock.path),
    warnings,
  };
}

/** Locks without a schema need no search: they count only in a run that has something to record. */
function hasSameInputs({ found, run, sources }: Entry, inputs: readonly string[]): boolean {
  const reporter = new Reporter();
  const folders = inputs.filter(isFolder).map((folder) => path.resolve(folder));
  return (
    isSameJson([findSchemas(inputs, reporter), folders], [found, run.folders]) &&
    reporter.errorCount === 0 &&
    sources.every(([file, digest]) => digestOnDisk(file, fs.readFileSync) === digest)
  );
}

/** Null for a missing file. Undefined for what is no plain file, such as a pipe, which could block. */
function digestOnDisk(
  file: string,
  read: (file: string) => string | Buffer | undefined,
): string | null | undefined {
  const status = fs.statSync(file, { throwIfNoEntry: false });
  if (!status) return null;
  const content = status.isFile() ? read(file) : undefined;
  return content === undefined ? undefined : digestOf(content);
}

function isSameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
