// Lock files on the disk. What they hold is history/'s business.
import { isDeepStrictEqual } from "node:util";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { displayPath, Source, wholeFile } from "../diagnostics/source.js";
import { type Lock, type LockFile, parseLock } from "../history/lock.js";
import { decodeText } from "./encoding.js";
import { causeOf, readIfPresent } from "./files.js";

/** Reads a lock file. Gives null if there is none, and undefined if it is damaged, which is reported. */
export function readLock(file: string, reporter: Reporter): Lock | null | undefined {
  const shown = displayPath(file);
  let bytes: Uint8Array | undefined;
  try {
    bytes = readIfPresent(file);
  } catch (error) {
    return reporter.report(wholeFile(shown), problems.unreadable(shown, causeOf(error)));
  }
  return bytes ? decodeLock(shown, bytes, reporter) : null;
}

/** Gives undefined if the lock is damaged, which is reported under the name `shown`. */
export function decodeLock(shown: string, bytes: Uint8Array, reporter: Reporter): Lock | undefined {
  return parseLock(new Source(shown, decodeText(bytes)), reporter);
}

/** Whether the lock on the disk is missing or differs. One that a formatter has laid out anew does not. */
export function isLockStale({ path, text }: LockFile): boolean {
  const bytes = readIfPresent(path);
  return !bytes || !isDeepStrictEqual(JSON.parse(decodeText(bytes)), JSON.parse(text));
}
