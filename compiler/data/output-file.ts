import fs from "node:fs";
import { canLock, systemDisk } from "../../runtime/node/disk.js";
import { writeFully } from "../../runtime/node/handles.js";
import { NewFile } from "../../runtime/node/new-file.js";
import { displayPath, isSystemError } from "../io/files.js";
import { blameFile, InputError, namingFile } from "./input-error.js";
import { allowInterruption, withCleanUp } from "./interruption.js";
import { isStandardInput } from "./standard-streams.js";

type Chunks = AsyncIterable<string | Uint8Array>;

/**
 * Afterwards `file` holds all of the chunks, or what it held before. It is never one of `inputs`,
 * nor a file that a writer has locked.
 */
export async function writeOutputFile(
  file: string,
  chunks: Chunks,
  inputs: readonly string[],
): Promise<void> {
  const old = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  // A device or a pipe cannot be replaced.
  if (old && !old.isFile()) return writeInPlace(file, chunks);
  if (old) refuseReplacingInput(file, old, inputs);

  let output: NewFile | undefined;
  await withCleanUp(
    () => output?.close(),
    async () => {
      // Where the add-on does not load, no writer holds a lock either, and text must still be written.
      const options = { overwrite: true, lock: canLock() };
      const target = (output = namingFile(file, () => new NewFile(systemDisk, file, options)));
      let position = 0;
      for await (const chunk of chunks) {
        const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
        namingFile(file, () => writeFully(target.handle, bytes, position));
        position += bytes.length;
        await allowInterruption();
      }
      namingFile(file, () => target.publish());
    },
  );
}

async function writeInPlace(file: string, chunks: Chunks): Promise<void> {
  try {
    await fs.promises.writeFile(file, chunks);
  } catch (error) {
    throw isSystemError(error) && error.syscall === "write" ? blameFile(error, file) : error;
  }
}

export function refuseReplacingInput(
  file: string,
  old: fs.BigIntStats,
  inputs: readonly string[],
): void {
  const clash = inputs.find((input) => isSameFile(old, input));
  if (clash !== undefined) {
    throw new InputError(`cannot write ${file}: it would replace the input ${displayPath(clash)}`);
  }
}

/** By identity, which sees through links and other spellings. */
function isSameFile(stats: fs.BigIntStats, input: string): boolean {
  const other = isStandardInput(input)
    ? fs.fstatSync(0, { bigint: true })
    : fs.statSync(input, { bigint: true });
  return other.dev === stats.dev && other.ino === stats.ino;
}
