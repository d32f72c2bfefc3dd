// `check --against`: finds the locks that a git ref has for a run's schemas, and what became of each.
import fs from "node:fs";
import path from "node:path";
import {
  displayPath,
  findSchemas,
  isFolder,
  isInside,
  lockPathOf,
  problems,
  Reporter,
  schemaOfLock,
  type Span,
  versionList,
  wholeFile,
} from "../../compiler/internal/basics.js";
import {
  type Analysis,
  compareWithShipped,
  decodeLock,
  hasTypeOf,
  type History,
  type Lock,
  readLock,
} from "../../compiler/internal/analysis.js";
import {
  commitOf,
  committedFiles,
  GitError,
  readCommitted,
  repositoryOf,
  workingFiles,
} from "./git.js";

/** What a run has in one repository. Paths are spelt as git spells them: without links to folders. */
interface Checkout {
  readonly repository: string;
  readonly commit: string;
  /** The inputs that are folders. */
  readonly folders: readonly string[];
  /** By the path of each schema's lock. A draft has no history. */
  readonly histories: Map<string, History | undefined>;
}

/** A lock of today, as it stands or as `generate` would leave it. */
interface CurrentLock {
  readonly path: string;
  readonly lock: Lock;
  readonly span: Span;
}

/** Reports what differs from `ref` and may not. Gives notes on what differs and may. */
export function checkAgainst(ref: string, inputs: readonly string[], analysis: Analysis): string[] {
  const notes: string[] = [];
  for (const checkout of checkoutsOf(ref, inputs, analysis, notes))
    notes.push(...checkCheckout(checkout, ref, analysis.reporter));
  return notes;
}

function checkoutsOf(
  ref: string,
  inputs: readonly string[],
  { modules, locks, reporter }: Analysis,
  notes: string[],
): Checkout[] {
  const folders = inputs.filter(isFolder).map((folder) => fs.realpathSync(folder));
  const named = new Set(findSchemas(inputs, new Reporter()));
  const checkouts = new Map<string, Checkout>();
  const byFolder = new Map<string, Checkout | GitError>();

  function checkoutOf(folder: string): Checkout | GitError {
    try {
      const repository = repositoryOf(folder);
      const commit = commitOf(repository, ref);
      if (!commit) return new GitError(`the repository in ${repository} has no such commit`);
      if (!checkouts.has(repository))
        checkouts.set(repository, { repository, commit, folders, histories: new Map() });
      return checkouts.get(repository)!;
    } catch (error) {
      if (error instanceof GitError) return error;
      throw error;
    }
  }

  const causes = new Set<string>();
  for (const module of modules) {
    const folder = fs.realpathSync(path.dirname(module.path));
    if (!byFolder.has(folder)) byFolder.set(folder, checkoutOf(folder));
    const checkout = byFolder.get(folder)!;
    const shown = displayPath(module.path);
    if (!(checkout instanceof GitError)) {
      const history = locks.find((lock) => lock.module === module);
      checkout.histories.set(lockPathOf(path.join(folder, path.basename(module.path))), history);
    } else if (!named.has(module.path)) {
      // An import from elsewhere is another project's to check.
      notes.push(`${shown} was not compared with ${ref}: ${checkout.message}`);
    } else if (!causes.has(checkout.message)) {
      causes.add(checkout.message);
      reporter.report(wholeFile(shown), problems.unknownRef(ref, checkout.message));
    }
  }
  return [...checkouts.values()];
}

function checkCheckout(checkout: Checkout, ref: string, reporter: Reporter): string[] {
  const { repository, commit, folders, histories } = checkout;
  const committed = new Set(committedFiles(repository, commit).filter(schemaOfLock));
  const ownFolders = new Set([...histories.keys()].map((lock) => path.dirname(lock)));
  const hasSchema = (lock: string): boolean => fs.existsSync(schemaOfLock(lock)!);
  let addedLocks: CurrentLock[] | undefined;

  return [...committed].flatMap((file) => {
    const isKept = hasSchema(file);
    const isInRun =
      histories.has(file) ||
      folders.some((folder) => isInside(folder, file)) ||
      (!isKept && ownFolders.has(path.dirname(file)));
    if (isKept && !isInRun) return [];
    const shown = displayPath(file);
    const bytes = readCommitted(repository, commit, file);
    const shipped = bytes && decodeLock(shown, bytes, new Reporter());
    if (!shipped) return isInRun ? [`${shown} is damaged in ${ref}, and was not compared`] : [];

    let current = currentLock(file, checkout);
    if (!current || !isKept) {
      addedLocks ??= newLocks(checkout, committed).filter((lock) => hasSchema(lock.path));
      const candidates = addedLocks.filter(({ lock }) =>
        hasTypeOf(
          shipped,
          lock.versions.flatMap(({ roots }) => roots),
        ),
      );
      const hasMovedHere = candidates.some((lock) => histories.has(lock.path));
      // A lock that was elsewhere in the repository matters only if it seems to have moved here.
      if (!isInRun && !hasMovedHere) return [];
      const moved = closestMovedLock(shipped, candidates, ref);
      if (moved || hasMovedHere) current = moved;
    }
    if (!current) {
      reporter.report(wholeFile(shown), problems.shippedLockGone(ref));
      return [];
    }
    const { refusals, retired, laterDefaults } = compareWithShipped(shipped, current.lock, ref);
    for (const problem of refusals) reporter.report(current.span, problem);
    const changes = [
      ...(current.path === file ? [] : [`it has moved from ${shown}`]),
      ...(retired.length > 0 ? [`it has retired ${versionList(retired)}`] : []),
      ...laterDefaults,
    ];
    return changes.map((change) => `${displayPath(current.path)}, since ${ref}: ${change}`);
  });
}

/** Undefined if the file is missing or damaged. */
function currentLock(file: string, { histories }: Checkout): CurrentLock | undefined {
  const history = histories.get(file);
  if (history) return history.before && { path: file, lock: history.after, span: history.span };
  const lock = readLock(file, new Reporter());
  return lock ? { path: file, lock, span: wholeFile(file) } : undefined;
}

/** The locks that the commit lacks, with those that `generate` is about to start. */
function newLocks(checkout: Checkout, committed: ReadonlySet<string>): CurrentLock[] {
  const { repository, histories } = checkout;
  const files = new Set([...histories.keys(), ...workingFiles(repository).filter(schemaOfLock)]);
  return [...files].flatMap((file) => {
    if (committed.has(file)) return [];
    const history = histories.get(file);
    // A lock that does not exist yet has no versions, so it can show a move and never complete one.
    if (history && !history.before)
      return {
        path: file,
        span: history.span,
        lock: { versions: [{ ...history.after.versions[0]!, version: 0 }], formerNames: [] },
      };
    return currentLock(file, checkout) ?? [];
  });
}

/** Of the locks that have all the shipped versions, the one that differs least. */
function closestMovedLock(
  shipped: Lock,
  candidates: readonly CurrentLock[],
  ref: string,
): CurrentLock | undefined {
  const complete = candidates.filter(({ lock }) =>
    shipped.versions.every(({ version }) =>
      lock.versions.some((entry) => entry.version === version),
    ),
  );
  return (
    complete.find(({ lock }) => compareWithShipped(shipped, lock, ref).refusals.length === 0) ??
    complete[0]
  );
}
