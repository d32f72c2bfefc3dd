import fs from "node:fs";
import { canLock, NewFile, systemDisk, writeFully } from "../../runtime/internal/files.js";
import { isSystemError } from "../../compiler/internal/basics.js";
import { blameFile, InputError, namingFile } from "./input-error.js";
import { allowInterruption, withCleanUp } from "./interruption.js";
import { inspectOutput } from "./replacing.js";

type Chunks = AsyncIterable<string | Uint8Array>;

/**
 * Afterwards `file` holds all of the chunks, or what it held before. It is never a file that
 * `inspectOutput` refuses or that a writer has locked, and a record file only with `force`.
 */
export async function writeOutputFile(
  file: string,
  chunks: Chunks,
  { inputs, force }: { inputs: readonly string[]; force: boolean | undefined },
): Promise<void> {
  const occupant = inspectOutput(file, inputs);
  // A device or a pipe cannot be replaced.
  if (occupant === "special") return writeInPlace(file, chunks);

  let output: NewFile | undefined;
  await withCleanUp(
    () => output?.close(),
    async () => {
      // Where the add-on does not load, no writer holds a lock either, and text must still be written.
      const options = { overwrite: true, lock: canLock() };
      const target = (output = namingFile(file, () => new NewFile(systemDisk, file, options)));
      // The writer's lock is tried first, since it would be wrong to advise --force against a writer.
      if (occupant === "record file" && !force) {
        throw new InputError(
          `${file} is a record file, whose records would be lost: name another file, or --force replaces it`,
        );
      }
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
