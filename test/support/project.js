// Scratch folders, and the ways in which a user drives the product.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll } from "vitest";
import { runInThread } from "./command-thread.js";

export const root = path.resolve(import.meta.dirname, "../..");
export const cliPath = path.join(root, "dist/tools/cli/main.js");
const THREAD_OPTIONS = ["cwd", "input", "encoding"];

let home;
afterAll(() => home && fs.rmSync(home, { recursive: true, force: true }));

/** A new folder that holds `files`. It lies inside the project, where `fixrec` can be imported. */
export function scratch(files = {}) {
  fs.mkdirSync(path.join(root, ".scratch"), { recursive: true });
  home ??= fs.mkdtempSync(path.join(root, ".scratch/run-"));
  const folder = fs.mkdtempSync(path.join(home, "d"));
  for (const [name, content] of Object.entries(files)) write(folder, name, content);
  return folder;
}

export function write(folder, name, content) {
  const file = path.join(folder, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
  return file;
}

/**
 * Runs the command line, and gives `{ status, stdout, stderr }`. It runs in a thread, unless an
 * option of `spawnSync` other than `cwd`, `input` and `encoding` calls for a process.
 */
export function fixrec(args, options = {}) {
  const fitsThread = Object.keys(options).every((name) => THREAD_OPTIONS.includes(name));
  return fitsThread ? runInThread(cliPath, args.map(String), options) : spawnFixrec(args, options);
}

/** Runs the command line in a new process, for a test in which that matters. */
export function spawnFixrec(args, options = {}) {
  const settings = { encoding: "utf8", maxBuffer: 2 ** 28, ...options };
  return spawnSync(process.execPath, [cliPath, ...args.map(String)], settings);
}

/** Commits `what` to the branch `main` of a repository in `folder`, which is made if need be. */
export function commitAll(folder, what = ".") {
  const identity = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const args of [
    ["init", "-q", "-b", "main"],
    ["add", what],
    [...identity, "commit", "-qm", "ship"],
  ])
    execFileSync("git", args, { cwd: folder, stdio: "pipe" });
}

/** The module that a schema's text generates. Calls that share `folder` share a lock file. */
export async function generated(text, folder = scratch(), options = {}) {
  const { generate } = await import("fixrec/compiler");
  const out = scratch();
  await generate(write(folder, "schema.fixrec", text), { out, target: "js", ...options });
  return { ...(await import(pathToFileURL(path.join(out, "schema.js")).href)) };
}

export const hex = (bytes) => Buffer.from(bytes).toString("hex");
export const unhex = (text) => new Uint8Array(Buffer.from(text.replaceAll(" ", ""), "hex"));

/** Set FIXREC_SEED to try other cases. Tests put the seed in their names. */
export const seed = Number(process.env.FIXREC_SEED ?? 20240229);
