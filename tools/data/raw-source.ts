// Records that lie back to back in a file or a pipe, with nothing in it to describe them.
import fs from "node:fs/promises";
import type { RawRange } from "../../runtime/internal/files.js";
import { type Layout, linkLayout } from "../../runtime/internal/values.js";
import { counted } from "../report/wording.js";
import { blameFile, InputError } from "./input-error.js";
import type { RecordBatch, RecordSource } from "./record-source.js";
import { inputName, isStandardInput, standardInput } from "./standard-streams.js";

const READ_BYTES = 256 * 1024;

type Sized = Pick<Layout, "name" | "size">;

interface RawInput {
  readonly name: string;
  readonly layout: Layout;
  readonly offset: number;
  readonly count: number | undefined;
}

export function rawSource(file: string, layout: Layout, range: RawRange): RecordSource {
  const root = linkLayout(layout);
  if (root.kind === "protocol") {
    throw new InputError(`${root.name} is a protocol, whose frames have no fixed size`);
  }
  const name = inputName(file);
  const input = { name, layout, offset: range.offset ?? 0, count: range.count };
  const batches = isStandardInput(file) ? batchesOf(standardInput(), input) : readFile(file, input);
  return { name, root, count: range.count, batches };
}

async function* readFile(file: string, input: RawInput): AsyncGenerator<RecordBatch> {
  const handle = await fs.open(file);
  try {
    const stats = await handle.stat();
    if (stats.isFile()) {
      // Its length is known, so a misfit is refused before any record is given out.
      checkLength(stats.size, input);
      const count = input.count ?? (stats.size - input.offset) / input.layout.size;
      yield* batchesOf(chunksOf(handle, input.offset), { ...input, count }, input.offset);
    } else {
      yield* batchesOf(chunksOf(handle, null), input);
    }
  } catch (error) {
    throw blameFile(error, file);
  } finally {
    await handle.close();
  }
}

/** Reads a file on demand. A stream would read ahead, and wait on a pipe for unwanted bytes. */
async function* chunksOf(handle: fs.FileHandle, position: number | null): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  for (;;) {
    const { bytesRead } = await handle.read(buffer, 0, READ_BYTES, position);
    if (bytesRead === 0) return;
    if (position !== null) position += bytesRead;
    yield Buffer.from(buffer.subarray(0, bytesRead));
  }
}

/** Cuts chunks into batches of whole records. `position` is where in the input the chunks start. */
async function* batchesOf(
  chunks: AsyncIterable<Buffer>,
  input: RawInput,
  position = 0,
): AsyncGenerator<RecordBatch> {
  const { offset, count = Infinity } = input;
  const { size } = input.layout;
  let held: Buffer[] = [];
  let firstIndex = 0;
  for await (const chunk of chunks) {
    const skip = Math.max(0, offset - position);
    position += chunk.length;
    if (position < offset) continue;
    held.push(chunk.subarray(skip));
    const endIndex = Math.min(count, Math.floor((position - offset) / size));
    if (endIndex > firstIndex) {
      const bytes = Buffer.concat(held);
      const length = (endIndex - firstIndex) * size;
      yield { view: new DataView(bytes.buffer, bytes.byteOffset, length), firstIndex };
      held = [bytes.subarray(length)];
      firstIndex = endIndex;
    }
    if (endIndex === count) return;
  }
  checkLength(position, input);
}

function checkLength(totalBytes: number, { name, layout, offset, count }: RawInput): void {
  if (offset > totalBytes) {
    const total = counted(totalBytes, "byte");
    throw new InputError(`${name}: --offset ${offset} is past its end, as it has ${total}`);
  }
  const bytes = totalBytes - offset;
  const whole = Math.floor(bytes / layout.size);
  if (count !== undefined && count > whole) {
    const found = wholeText(bytes, layout);
    throw new InputError(`${name}: --count asks for ${count}, but it holds only ${found}`);
  }
  if (count === undefined && bytes % layout.size > 0) {
    throw new InputError(
      `${name}: ${leftoverText(bytes, layout)}. ` +
        `Check the record and --offset, or give --count ${whole} to leave out the rest.`,
    );
  }
}

/** Says that `bytes` are not a whole number of records. */
export function leftoverText(bytes: number, record: Sized): string {
  return `${counted(bytes % record.size, "byte")} left over after ${wholeText(bytes, record)}`;
}

function wholeText(bytes: number, { name, size }: Sized): string {
  return `${counted(Math.floor(bytes / size), `${name} record`)} of ${counted(size, "byte")}`;
}
