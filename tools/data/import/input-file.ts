// An input file can be read more than once, wherever its bytes come from.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { blameFile, InputError } from "../input-error.js";
import { inputName, isStandardInput, standardInput } from "../standard-streams.js";

const CHUNK_BYTES = 64 * 1024;
const MAX_READ_BYTES = 2 ** 30;

export class InputFile {
  readonly name: string;
  /** The size is taken when the file is opened. What is added later is not read. */
  readonly size: number;
  readonly #handle: fs.promises.FileHandle;

  private constructor(name: string, size: number, handle: fs.promises.FileHandle) {
    this.name = name;
    this.size = size;
    this.#handle = handle;
  }

  static async open(file: string): Promise<InputFile> {
    if (isStandardInput(file)) return InputFile.#spool(inputName(file), standardInput());
    const stats = fs.statSync(file);
    if (stats.isDirectory()) throw new InputError(`${file}: expected a file, found a folder`);
    if (!stats.isFile()) return InputFile.#spool(file, fs.createReadStream(file));
    return new InputFile(file, stats.size, await fs.promises.open(file));
  }

  static async #spool(name: string, stream: AsyncIterable<Uint8Array>): Promise<InputFile> {
    const copy = path.join(os.tmpdir(), `fixrec-${randomUUID()}`);
    const handle = await fs.promises.open(copy, "wx+", 0o600);
    try {
      // Once the copy is unlinked, nothing is left of it however the process ends.
      fs.unlinkSync(copy);
      await fs.promises.writeFile(handle, stream);
      return new InputFile(name, (await handle.stat()).size, handle);
    } catch (error) {
      await handle.close();
      throw blameFile(error, `a copy of ${name} in ${os.tmpdir()}`);
    }
  }

  async head(): Promise<Buffer> {
    return this.#chunkAt(0);
  }

  async *chunks(): AsyncGenerator<Buffer> {
    let ahead: Promise<Buffer> | undefined;
    for (let position = 0; position < this.size;) {
      const chunk = await (ahead ?? this.#chunkAt(position));
      position += chunk.length;
      // The next chunk is read while this one is used. Its failure counts only if it is awaited.
      ahead = position < this.size ? this.#chunkAt(position) : undefined;
      ahead?.catch(() => {});
      yield chunk;
    }
  }

  /** Gives exactly `length` bytes. */
  async read(position: number, length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length;) {
      const { bytesRead } = await this.#handle
        .read(bytes, done, Math.min(length - done, MAX_READ_BYTES), position + done)
        .catch((error: unknown) => {
          throw blameFile(error, this.name);
        });
      if (bytesRead === 0) throw new InputError(`${this.name}: it got shorter while it was read`);
      done += bytesRead;
    }
    return bytes;
  }

  close(): Promise<void> {
    return this.#handle.close();
  }

  #chunkAt(position: number): Promise<Buffer> {
    return this.read(position, Math.min(CHUNK_BYTES, this.size - position));
  }
}
