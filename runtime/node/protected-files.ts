// What no output may replace, whatever the caller allows: a schema or its lock file.
import type { Disk } from "./disk.js";
import { fileError } from "./file-errors.js";

const SCHEMA_NAME = /\.fixrec$/i;
const LOCK_FILE_NAME = /\.fixrec\.lock$/i;
const SAMPLE_BYTES = 4096;

/** Throws `invalid-value` if `path`, or the file that it links to, is a schema or a lock file. */
export function refuseSchemaOrLockFile(
  disk: Disk,
  path: string,
  realPath = disk.realPath(path),
): void {
  const isNamed = (pattern: RegExp): boolean => pattern.test(path) || pattern.test(realPath);
  const isLockFile = isNamed(LOCK_FILE_NAME);
  if (!isLockFile && !isNamed(SCHEMA_NAME)) return;
  // Records may be kept under a schema's extension, but any new lock file would be a damaged one.
  const isProtected = disk.identity(path) === undefined ? isLockFile : holdsText(disk, path);
  if (!isProtected) return;
  const kind = isLockFile ? "a schema's lock file" : "a schema";
  throw fileError("invalid-value", path, `${kind} is never an output; name another file`);
}

/**
 * Whether a file starts as text does: with no control characters but white space or UTF-16's zeros.
 */
function holdsText(disk: Disk, path: string): boolean {
  const handle = disk.open(path, "r");
  try {
    const buffer = new Uint8Array(SAMPLE_BYTES);
    const sample = buffer.subarray(0, handle.read(buffer, 0));
    const isMarkedUtf16 = sample[0]! >= 0xfe && sample[0]! + sample[1]! === 0xfe + 0xff;
    const isControl = (byte: number): boolean => byte > 0 && byte < 32 && (byte < 9 || byte > 13);
    return isMarkedUtf16 || (sample.some((byte) => byte >= 32) && !sample.some(isControl));
  } finally {
    handle.close();
  }
}
