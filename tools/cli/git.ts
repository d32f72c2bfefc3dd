// Reads what a git repository has committed. It changes nothing there.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { causeOf } from "../../compiler/internal/basics.js";

/** Git could not answer. The message is the cause, as a phrase. */
export class GitError extends Error {}

/** A hook runs with these set for its own repository, which need not be the schema's. */
const REPOSITORY_VARIABLES = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
};

function git(folder: string, args: readonly string[], input?: string): Buffer {
  const { error, status, stdout, stderr } = spawnSync("git", ["-C", folder, ...args], {
    env: { ...process.env, ...REPOSITORY_VARIABLES },
    maxBuffer: Infinity,
    input,
  });
  if (error) throw new GitError(`git cannot be run (${causeOf(error)})`);
  if (status !== 0)
    throw new GitError(
      stderr
        .toString()
        .split("\n")[0]!
        .replace(/^fatal: /, ""),
    );
  return stdout;
}

/** The top folder of the working tree that holds `folder`, without links in it. */
export function repositoryOf(folder: string): string {
  return path.resolve(git(folder, ["rev-parse", "--show-toplevel"]).toString().replace(/\n$/, ""));
}

/** The commit that `ref` names, or undefined if there is none. */
export function commitOf(repository: string, ref: string): string | undefined {
  try {
    const args = ["rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`];
    return git(repository, args).toString().trim();
  } catch (error) {
    if (error instanceof GitError) return undefined;
    throw error;
  }
}

function absolutePaths(repository: string, listing: Buffer): string[] {
  const names = listing.toString().split("\0").filter(Boolean);
  return names.map((name) => path.join(repository, name));
}

/** The absolute paths of a commit's files. */
export function committedFiles(repository: string, commit: string): string[] {
  return absolutePaths(repository, git(repository, ["ls-tree", "-r", "-z", "--name-only", commit]));
}

/** The absolute paths of the files that are tracked, or new and not ignored. */
export function workingFiles(repository: string): string[] {
  return absolutePaths(
    repository,
    git(repository, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]),
  );
}

/** A file as a commit has it, or undefined for a link that leads out of the commit. */
export function readCommitted(
  repository: string,
  commit: string,
  file: string,
): Buffer | undefined {
  const name = path.relative(repository, file).replaceAll(path.sep, "/");
  const answer = git(
    repository,
    ["cat-file", "--batch", "--follow-symlinks"],
    `${commit}:${name}\n`,
  );
  const start = answer.indexOf("\n") + 1;
  const size = /^\w+ blob (\d+)\n/.exec(answer.toString("latin1", 0, start))?.[1];
  return size === undefined ? undefined : answer.subarray(start, start + Number(size));
}
