import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { watch } from "chokidar";
import {
  isFolder,
  isSchemaPath,
  isSearched,
  isSystemError,
} from "../../compiler/internal/basics.js";

/** An editor's save can be several steps, such as a rename away and a new file. */
const SETTLE_MS = 15;
/** The system has no more watches to give, so changes would go unseen. */
const FATAL_CODES = ["ENOSPC", "EMFILE"];

/** chokidar asks about a path in this spelling, on every system. */
const slashed = (file: string): string => file.replaceAll("\\", "/");

/** Tells when a schema in the input folders, or a file that the last build depended on, changes. */
export class SchemaWatcher {
  readonly #inputs: readonly string[];
  #dependencies = new Set<string>();
  #watcher: ReturnType<typeof watch> | undefined;
  #watchedKey = "";
  #hasChanged = false;
  #failure: Error | undefined;
  #wake: (() => void) | undefined;

  constructor(inputs: readonly string[]) {
    this.#inputs = inputs.map((input) => path.resolve(input));
  }

  /** Watching folders, not files, survives a save by rename and sees a missing import appear. */
  async follow(dependencies: readonly string[]): Promise<void> {
    this.#dependencies = new Set(dependencies.map(slashed));
    const wanted = [...this.#inputs, ...dependencies];
    const folders = [...new Set(wanted.map(nearestFolder))].sort();
    const key = JSON.stringify([folders, folders.map(identityOf), dependencies]);
    if (key === this.#watchedKey) return;
    const paths = wanted.flatMap(ancestorsOf);
    const ancestors = new Set(paths.map(slashed));
    const ignored = (file: string, stats?: fs.Stats): boolean =>
      !ancestors.has(file) && !this.#isInInput(file, stats);
    const names = new Set(paths.map((file) => path.basename(file)));
    // chokidar's watchers share a handle for each path, which is dead if the folder was replaced.
    await this.close();
    const next = watch(folders, {
      ignoreInitial: true,
      atomic: false,
      ignorePermissionErrors: true,
      ignored,
    });
    // chokidar drops a change that follows another within 50 ms, but passes on the system's own events.
    next
      .on("all", () => this.#changed())
      .on("error", (error) => {
        if (isSystemError(error) && FATAL_CODES.includes(error.code ?? "")) this.#failure = error;
        this.#changed();
      });
    next.on("raw", (_event, name) => {
      if (names.has(name)) this.#changed();
    });
    await new Promise<void>((resolve) => next.once("ready", resolve));
    this.#watcher = next;
    this.#watchedKey = key;
    // Whatever changed before the new watcher was ready would otherwise be missed.
    this.#changed();
  }

  async nextChange(): Promise<void> {
    if (!this.#hasChanged) await new Promise<void>((resolve) => (this.#wake = resolve));
    await sleep(SETTLE_MS);
    this.#hasChanged = false;
    if (this.#failure) throw this.#failure;
  }

  async close(): Promise<void> {
    await this.#watcher?.close();
  }

  #changed(): void {
    this.#hasChanged = true;
    this.#wake?.();
  }

  #isInInput(file: string, stats: fs.Stats | undefined): boolean {
    if (stats?.isFile() && !isSchemaPath(file)) return this.#dependencies.has(file);
    return this.#inputs.some((input) =>
      path.relative(slashed(input), file).split(path.sep).every(isSearched),
    );
  }
}

function nearestFolder(file: string): string {
  return ancestorsOf(path.dirname(file)).find(isFolder)!;
}

/** Tells a folder from one that took its place, as after a switch of branches. */
function identityOf(folder: string): string {
  const stats = fs.statSync(folder, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.birthtimeMs}`;
}

/** The path itself comes first. */
function ancestorsOf(file: string): string[] {
  const parent = path.dirname(file);
  return parent === file ? [file] : [file, ...ancestorsOf(parent)];
}
