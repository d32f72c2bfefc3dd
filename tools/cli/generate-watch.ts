import path from "node:path";
import { planBuild, writeBuild } from "../../compiler/internal/build.js";
import { InputError } from "../data/input-error.js";
import { isLockStale } from "../../compiler/internal/analysis.js";
import { displayPath, type GenerateOptions } from "../../compiler/internal/basics.js";
import { SchemaWatcher } from "./schema-watcher.js";
import { changeNotes } from "./generate-once.js";
import type { Outcome } from "./outcome.js";

/** A build at every change. It never writes a lock, so a half-finished version is not recorded. */
export async function* watchOutcomes(
  inputs: readonly string[],
  options: GenerateOptions,
): AsyncGenerator<() => Promise<Outcome>> {
  const watcher = new SchemaWatcher(inputs);
  let dependencies: readonly string[] = [];
  let lastState = "";

  async function rebuild(): Promise<Outcome> {
    const build = await planBuild(inputs, options);
    ({ dependencies } = build);
    const diagnostics = build.reporter.diagnostics();
    const failed = build.reporter.hasFailed(options.strict);
    const changed = failed ? [] : writeBuild({ ...build, locks: [] }, options).changed;
    const staleLocks = build.locks.filter(isLockStale).map((lock) => displayPath(lock.path));
    // One save can be several events, and they need only one report.
    const state = JSON.stringify([diagnostics, staleLocks]);
    if (state === lastState && changed.length === 0) return {};
    lastState = state;
    const notes = [
      ...changeNotes(build, changed),
      ...staleLocks.map(
        (lock) => `${lock} is stale: run generate without --watch once the version is finished.`,
      ),
      `${failed ? "The last good output stays. " : ""}Watching for changes.`,
    ];
    return { diagnostics, notes };
  }

  try {
    for (;;) {
      yield rebuild;
      // chokidar takes a backslash for a separator on every system.
      const unwatchable = dependencies.find((file) => path.sep === "/" && file.includes("\\"));
      if (unwatchable)
        throw new InputError(
          `${displayPath(unwatchable)}: cannot watch a path that has a backslash`,
        );
      await watcher.follow(dependencies);
      await watcher.nextChange();
    }
  } finally {
    await watcher.close();
  }
}
