// A history belongs to one schema's path. These warnings are for the ways to part the two: a lost
// lock, a renamed schema, and a type that moves to another schema. Recording the change ends them.
import { fingerprintOf } from "../../runtime/layout/fingerprint.js";
import type { RootShape } from "../../runtime/layout/shape.js";
import { isMatch, namesOf } from "../../runtime/version/match.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { problems } from "../diagnostics/catalogue.js";
import { displayPath } from "../diagnostics/source.js";
import { rootShapes, type SchemaModule } from "../layout/notes.js";
import type { History } from "./check.js";
import type { Lock } from "./lock.js";

/** A lock as it is on the disk. */
export interface LockAt extends Pick<Lock, "versions"> {
  readonly path: string;
}

/** Where a type is declared today. */
interface Home {
  readonly module: SchemaModule;
  readonly root: RootShape;
  /** Whether this run would record it there for the first time. */
  readonly isNew: boolean;
}

/** `findStrays` gives the locks that have no schema. It searches folders, so it is called late. */
export function warnOfLostHistory(
  modules: readonly SchemaModule[],
  histories: readonly History[],
  findStrays: () => LockAt[],
  reporter: Reporter,
): void {
  const homes = homesOf(modules, histories);
  const fresh = histories.filter(({ before }) => !before);
  const hasArrivals = fresh.length > 0 || [...homes.values()].flat().some(({ isNew }) => isNew);
  const strays = hasArrivals ? findStrays() : [];

  const claimed = new Set<LockAt>();
  for (const { module, span, path } of fresh) {
    const roots = rootShapes(module.items);
    const related = strays.filter((stray) => hasTypeOf(stray, roots));
    // A stray whose types live on elsewhere is not this schema's.
    const unexplained = strays.filter(
      ({ versions }) => !versions.at(-1)?.roots.some(({ name }) => homes.has(name)),
    );
    const [stray] = [...related, ...unexplained];
    if (stray) {
      claimed.add(stray);
      reporter.report(span, problems.lockLeftBehind(displayPath(stray.path), displayPath(path)));
    } else if (module.version > 1)
      reporter.report(span, problems.lockLost(displayPath(path), module.version));
  }

  for (const stray of strays)
    if (!claimed.has(stray)) warnOfMoves(stray, undefined, homes, reporter);
  for (const { path, before, module } of histories)
    if (before) warnOfMoves({ path, versions: before.versions }, module, homes, reporter);
}

/** Whether some version in the lock has one of these types. */
export function hasTypeOf(
  { versions }: Pick<Lock, "versions">,
  types: readonly RootShape[],
): boolean {
  const names = new Set(types.flatMap(namesOf));
  return versions.some(({ roots }) => roots.some(({ name }) => names.has(name)));
}

/** By each name that a type has or had. */
function homesOf(
  modules: readonly SchemaModule[],
  histories: readonly History[],
): Map<string, Home[]> {
  const recordedNames = new Map(
    histories.map(({ module, before }) => [
      module,
      new Set(before?.versions.at(-1)?.roots.map(({ name }) => name)),
    ]),
  );
  const homes = new Map<string, Home[]>();
  for (const module of modules) {
    // A draft records nothing, so a warning about its arrivals would never end.
    const recorded = recordedNames.get(module);
    for (const root of rootShapes(module.items)) {
      const isNew = recorded !== undefined && !namesOf(root).some((name) => recorded.has(name));
      for (const name of namesOf(root))
        homes.set(name, [...(homes.get(name) ?? []), { module, root, isNew }]);
    }
  }
  return homes;
}

/** `owner` is the lock's schema, unless that is gone. */
function warnOfMoves(
  { path, versions }: LockAt,
  owner: SchemaModule | undefined,
  homes: ReadonlyMap<string, Home[]>,
  reporter: Reporter,
): void {
  const kept = new Set(owner && rootShapes(owner.items).flatMap(namesOf));
  const lastRecorded = new Set(versions.at(-1)?.roots);
  const newestByName = new Map(
    versions.flatMap(({ roots }) => roots).map((root) => [root.name, root]),
  );
  const warned = new Set<RootShape>();
  for (const gone of [...newestByName.values()].reverse()) {
    if (namesOf(gone).some((name) => kept.has(name))) continue;
    const isLeaving = owner !== undefined && lastRecorded.has(gone);
    for (const { module, root, isNew } of homes.get(gone.name) ?? []) {
      if (root.kind !== gone.kind || !(isNew || isLeaving) || warned.has(root)) continue;
      warned.add(root);
      const earlier = module.history.get(root.name) ?? [];
      const readable = new Set([
        fingerprintOf(root),
        ...earlier.map(({ fingerprint }) => fingerprint),
      ]);
      const lost = versions
        .filter(({ roots }) =>
          roots.some((old) => isMatch(old, gone) && !readable.has(fingerprintOf(old))),
        )
        .map(({ version }) => version);
      if (lost.length === 0) continue;
      const problem = problems.historyLeftBehind(
        root.name,
        displayPath(module.path),
        displayPath(path),
        lost,
      );
      reporter.report(module.notes.spans.get(root)!, problem);
    }
  }
}
