// This module reads the footer of a Parquet file, which describes its columns and row groups.
import { type FileMetaData, parquetMetadata } from "hyparquet";
import { InputError } from "../../input-error.js";
import type { InputFile } from "../input-file.js";

const MAGIC = "PAR1";
const ENCRYPTED_MAGIC = "PARE";
/** A file ends with the length of its footer, and then the magic again. */
const TRAILER_BYTES = 8;

/** The file is sound, but uses a part of the format that import does not read. */
export class Unsupported extends Error {}

export const ENCRYPTED = "it is encrypted; write it again without encryption";

export async function readFooter(file: InputFile): Promise<FileMetaData> {
  const refusal = (cause: string): InputError => new InputError(`${file.name}: ${cause}`);
  if (file.size === 0) throw refusal("it is empty, and so is not a Parquet file");
  const start = (await file.head()).toString("latin1", 0, MAGIC.length);
  if (start === ENCRYPTED_MAGIC) throw refusal(ENCRYPTED);
  if (start !== MAGIC) {
    throw refusal(`it is not a Parquet file, which starts with ${MAGIC}; --format says what it is`);
  }
  const room = file.size - MAGIC.length - TRAILER_BYTES;
  const trailer = room < 0 ? undefined : await file.read(file.size - TRAILER_BYTES, TRAILER_BYTES);
  const end = trailer?.toString("latin1", TRAILER_BYTES - MAGIC.length);
  if (end === ENCRYPTED_MAGIC) throw refusal(ENCRYPTED);
  if (!trailer || end !== MAGIC) {
    throw refusal("it has no Parquet footer, so it was cut off or is still being written");
  }
  const footerBytes = trailer.readUInt32LE(0);
  if (footerBytes > room) throw refusal("its footer is damaged: it is longer than the file");
  const length = footerBytes + TRAILER_BYTES;
  const footer = await file.read(file.size - length, length);
  return inFooter(file.name, () => {
    const metadata = parquetMetadata(footer, { geoparquet: false });
    const rows = metadata.row_groups.reduce((sum, group) => sum + group.num_rows, 0n);
    if (rows === metadata.num_rows) return metadata;
    throw new Error(`it counts ${metadata.num_rows} rows, and its row groups count ${rows}`);
  });
}

/** Runs `action`, whose errors are then blamed on the footer of the file `name`. */
export function inFooter<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw unreadable(name, "its footer", error);
  }
}

/**
 * The library has no error class of its own. Damage may also make it trip over a missing part, and
 * the engine's message for that would tell a user nothing.
 */
export function unreadable(name: string, place: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  if (error instanceof Unsupported) return new InputError(`${name}: ${place}: ${error.message}`);
  const isExplained = error instanceof Error && error.name === "Error";
  const cause = isExplained ? error.message : "its bytes do not decode";
  return new InputError(`${name}: ${place} is damaged: ${cause}`, { cause: error });
}
