// What `generate` says of one build.
import type { Build } from "../../compiler/internal/build.js";
import { cachedResult, cacheResult } from "../../compiler/internal/cache.js";
import { displayPath, type GenerateOptions } from "../../compiler/internal/basics.js";
import { counted } from "../report/wording.js";
import type { Outcome } from "./outcome.js";

/** Runs `generate` once. The compiler is loaded only if the cache has no answer. */
export async function generateOutcome(
  inputs: readonly string[],
  options: GenerateOptions,
): Promise<Outcome> {
  const cached = await cachedResult(inputs, options);
  if (cached) return { diagnostics: cached.warnings, notes: upToDateNotes(cached.unchanged) };
  const { planBuild, writeBuild } = await import("../../compiler/internal/build.js");
  const { describeRecording } = await import("../../compiler/internal/analysis.js");
  await limitHeapGrowth();
  const build = await planBuild(inputs, options);
  const { reporter, locks } = build;
  const diagnostics = reporter.diagnostics();
  if (reporter.hasFailed(options.strict)) {
    const advice =
      "With --strict a warning fails the run, so nothing was written. To accept a change of history, generate once without it.";
    return { diagnostics, notes: reporter.hasFailed() ? [] : [advice], failed: true };
  }
  const result = writeBuild(build, options);
  cacheResult(inputs, options, build, result);
  const { changed } = result;
  const upToDate = upToDateNotes(result.unchanged);
  if (!options.check) {
    const recorded = locks.filter((lock) => changed.includes(lock.path)).flatMap(describeRecording);
    return { diagnostics, notes: [...changeNotes(build, changed), ...upToDate, ...recorded] };
  }
  const notes = [...changed.map((file) => `Stale: ${displayPath(file)}`), ...upToDate];
  if (changed.length > 0) notes.push("To update the output, run the same command without --check.");
  return { diagnostics, notes, failed: changed.length > 0 };
}

/** A line for each file that a build has written or removed. */
export function changeNotes({ obsolete }: Build, changed: readonly string[]): string[] {
  return changed.map(
    (file) => `${obsolete.includes(file) ? "Removed" : "Wrote"} ${displayPath(file)}`,
  );
}

function upToDateNotes(unchanged: readonly string[]): string[] {
  return unchanged.length > 0 ? [`${counted(unchanged.length, "file")} up to date`] : [];
}

/**
 * V8 lets the heap grow to four times what is alive before it collects again, and prettier fills
 * all of that with garbage. The flag holds for the whole process, so only the command sets it.
 */
async function limitHeapGrowth(): Promise<void> {
  // The flag is for Node.js alone.
  if (process.versions.bun || process.versions.deno) return;
  (await import("node:v8")).setFlagsFromString("--heap-growing-percent=100");
}
