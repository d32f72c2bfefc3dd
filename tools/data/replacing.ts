// What a command's output may replace. Every command that writes a data file asks here first.
import fs from "node:fs";
import {
  hasMagic,
  HEADER_POSITIONS,
  refuseSchemaOrLockFile,
  systemDisk,
} from "../../runtime/internal/files.js";
import { displayPath } from "../../compiler/internal/basics.js";
import { InputError, namingFile } from "./input-error.js";
import { isStandardInput } from "./standard-streams.js";

/** What lies at an output's path. `special` is a folder, a pipe or a device. */
export type Occupant = "nothing" | "special" | "empty file" | "record file" | "file";

/**
 * Refuses an output that is a schema, a lock file or one of `inputs`, which no option allows.
 * Gives what is there, for the command to decide whether it needs the user's word.
 */
export function inspectOutput(file: string, inputs: readonly string[]): Occupant {
  const old = fs.statSync(file, { throwIfNoEntry: false });
  if (old && !old.isFile()) return "special";
  const clash = old && inputs.find((input) => isSameFile(file, input));
  if (clash !== undefined) {
    throw new InputError(`cannot write ${file}: it would replace the input ${displayPath(clash)}`);
  }
  namingFile(file, () => refuseSchemaOrLockFile(systemDisk, file));
  if (!old) return "nothing";
  if (old.size === 0) return "empty file";
  return namingFile(file, () => isRecordFile(file)) ? "record file" : "file";
}

/** Compares by identity, which sees through links and other spellings. */
export function isSameFile(file: string, input: string): boolean {
  const stats = fs.statSync(file, { bigint: true });
  const other = isStandardInput(input)
    ? fs.fstatSync(0, { bigint: true })
    : fs.statSync(input, { bigint: true, throwIfNoEntry: false });
  return other?.dev === stats.dev && other.ino === stats.ino;
}

/** Whether either copy of the header has the magic number, since a file opens with one of them. */
export function isRecordFile(file: string): boolean {
  const handle = systemDisk.open(file, "r");
  try {
    return HEADER_POSITIONS.some((position) => {
      const start = new Uint8Array(16);
      handle.read(start, position);
      return hasMagic(start);
    });
  } finally {
    handle.close();
  }
}
