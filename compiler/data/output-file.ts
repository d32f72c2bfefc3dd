import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { displayPath, isSystemError } from "../io/files.js";
import { blameFile, InputError } from "./input-error.js";
import { isStandardInput } from "./standard-streams.js";

type Chunks = AsyncIterable<string | Uint8Array>;

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Afterwards `file` holds all of the chunks, or what it held before. It is never one of `inputs`. */
export async function writeOutputFile(
  file: string,
  chunks: Chunks,
  inputs: readonly string[],
): Promise<void> {
  const old = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  // A device or a pipe cannot be replaced.
  if (old && !old.isFile()) return fs.promises.writeFile(file, chunks);
  const clash = old && inputs.find((input) => isSameFile(old, input));
  if (clash !== undefined) {
    throw new InputError(`cannot write ${file}: it would replace the input ${displayPath(clash)}`);
  }

  const target = old ? fs.realpathSync(file) : file;
  const temporary = path.join(
    path.dirname(target),
    `.fixrec-${randomBytes(6).toString("hex")}.tmp`,
  );
  const mode = old ? Number(old.mode) & 0o777 : 0o666;
  try {
    await withTemporary(temporary, async () => {
      await fs.promises.writeFile(temporary, chunks, { flag: "wx", mode, flush: true });
      if (old) fs.chmodSync(temporary, mode);
      fs.renameSync(temporary, target);
    });
  } catch (error) {
    const isOfInput = isSystemError(error) && (error.path ?? temporary) !== temporary;
    throw isOfInput ? error : blameFile(error, file);
  }
}

/** By identity, which sees through links and other spellings. */
function isSameFile(stats: fs.BigIntStats, input: string): boolean {
  const other = isStandardInput(input)
    ? fs.fstatSync(0, { bigint: true })
    : fs.statSync(input, { bigint: true });
  return other.dev === stats.dev && other.ino === stats.ino;
}

/** Removes `temporary` however the work ends, Ctrl-C included. */
async function withTemporary(temporary: string, work: () => Promise<void>): Promise<void> {
  const cleanUp = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    fs.rmSync(temporary, { force: true });
  };
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  await work().finally(cleanUp);
}
