// A record file as the commands open it: with its own layout, and no schema.
import fs from "node:fs";
import {
  type Handle,
  inFile,
  isMissingMagic,
  type OpenedStore,
  openStoreIn,
  systemDisk,
} from "../../runtime/internal/files.js";
import { blameFile, InputError } from "./input-error.js";
import { inputName } from "./standard-streams.js";

const IMPORT_HINT = "To make a record file from a table, use `fixrec import`.";
const RAW_HINT = "To read bare records, use `fixrec export --raw --schema`.";

export interface StoredFile extends OpenedStore {
  readonly name: string;
  readonly handle: Handle;
}

/** Opens a record file to read. With `salvage`, one that is cut off opens too, with `losses`. */
export function openStoredFile(name: string, { salvage = false } = {}): StoredFile {
  checkSeekable(name);
  const handle = systemDisk.open(name, "r");
  try {
    return { name, handle, ...openStoreIn(handle, salvage) };
  } catch (error) {
    handle.close();
    if (isMissingMagic(error))
      throw new InputError(`${name}: ${error.message}. ${IMPORT_HINT} ${RAW_HINT}`);
    throw blameFile(inFile(error, name), name);
  }
}

/**
 * Refuses all but an ordinary file. This comes first, since opening a pipe waits for its writer.
 */
function checkSeekable(name: string): void {
  const stats = name === "-" ? undefined : fs.statSync(name);
  if (stats?.isFile()) return;
  if (stats?.isDirectory()) throw new InputError(`${name}: expected a record file, found a folder`);
  throw new InputError(
    `${inputName(name)}: a record file cannot be read from a pipe or a device. ${RAW_HINT}`,
  );
}

/** Lists what is wrong with the file apart from single records. */
export function faultsOf({ repairs, losses, doubt }: StoredFile): string[] {
  const spared = repairs.flatMap(({ damage }) => (damage ? `${damage}; the other is sound` : []));
  if (!doubt) return [...spared, ...losses];
  return [...repairs.flatMap(({ damage }) => damage ?? []), doubt, ...losses];
}
