// The cache's folder: one checksummed file an entry, each replaced atomically, and a bounded number.
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isFolder, isInside, writeAtomically } from "../../source/files.js";

const MAX_ENTRIES = 200;
/** An entry, or the temporary file of a run that was killed while it wrote one. */
const ENTRY_NAME = /^[\da-f]{64}(\.\w+\.tmp)?$/;

/** The SHA-256 of bytes or a text, in hexadecimal. */
export function digestOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** The project's cache folder, or else the user's. It is never inside the output folder `out`. */
export function cacheFolder(out: string): string | undefined {
  const project = projectCache(process.cwd());
  if (project && !isInside(out, project)) return project;
  const user = path.join(userCaches(), "fixrec");
  return path.isAbsolute(user) && !isInside(out, user) ? user : undefined;
}

function projectCache(folder: string): string | undefined {
  const modules = path.join(folder, "node_modules");
  if (isFolder(modules)) return path.join(modules, ".cache", "fixrec");
  return folder === path.dirname(folder) ? undefined : projectCache(path.dirname(folder));
}

function userCaches(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && path.isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === "win32" && LOCALAPPDATA) return LOCALAPPDATA;
  return path.join(os.homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}

/** The text that was stored under `key`, or undefined if there is none or it is damaged. */
export function readEntry(folder: string, key: string): string | undefined {
  const file = path.join(folder, digestOf(key));
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const stored = fs.readFileSync(file, "utf8");
  const text = stored.slice(stored.indexOf("\n") + 1);
  return stored === withChecksum(key, text) ? text : undefined;
}

/** Stores a text under `key`, and removes the oldest entries of a full cache. */
export function writeEntry(folder: string, key: string, text: string): void {
  writeAtomically(path.join(folder, digestOf(key)), withChecksum(key, text));
  const names = fs.readdirSync(folder).filter((name) => ENTRY_NAME.test(name));
  if (names.length <= MAX_ENTRIES) return;
  const newestFirst = names
    .map((name) => path.join(folder, name))
    // Another run may be removing the same files.
    .map((file) => ({ file, time: fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.time - a.time);
  for (const { file } of newestFirst.slice(MAX_ENTRIES)) fs.rmSync(file, { force: true });
}

/** The checksum covers the key, so that an entry is worthless under another name. */
function withChecksum(key: string, text: string): string {
  return `${digestOf(key + text)}\n${text}`;
}
