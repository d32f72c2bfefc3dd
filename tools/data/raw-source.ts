// Records that lie back to back in a file or a pipe, with nothing in it to describe them.
import { statSync } from "node:fs";
import fs from "node:fs/promises";
import type { RawRange } from "../../runtime/internal/files.js";
import { type Layout, linkLayout, rootHasTail } from "../../runtime/internal/values.js";
import { counted } from "../report/wording.js";
import { blameFile, InputError, namingFile } from "./input-error.js";
import { RecordCutter } from "./raw-tails.js";
import type { RecordBatch, RecordSource } from "./record-source.js";
import { isRecordFile } from "./replacing.js";
import { inputName, isStandardInput, standardInput } from "./standard-streams.js";

const READ_BYTES = 256 * 1024;

type Sized = Pick<Layout, "name" | "size">;

interface RawInput {
  readonly name: string;
  readonly layout: Layout;
  readonly offset: number;
  readonly count: number | undefined;
}

/** Takes the input's chunks, where in it they start, and its length, which for a pipe is infinite. */
type Cut = (
  chunks: AsyncIterable<Buffer>,
  position: number,
  inputBytes: number,
) => AsyncGenerator<RecordBatch, void>;

/** `start` records are passed over, while errors go on counting records from the offset. */
export function rawSource(
  file: string,
  layout: Layout,
  { offset = 0, start = 0, count }: RawRange & { readonly start?: number | undefined },
  warn: (message: string) => void,
): RecordSource {
  const root = linkLayout(layout);
  if (root.kind === "protocol") {
    throw new InputError(`${root.name} is a protocol, whose frames have no fixed size`);
  }
  const name = inputName(file);
  if (offset === 0 && hasHeader(file))
    warn(`${name} is a record file, so its header is being read as bare records`);
  const input = { name, layout, offset, count };
  const batches = rootHasTail(root)
    ? readInput(file, offset, (...read) => batchesWithTails(input, start, ...read))
    : fixedBatches(file, input, start);
  return { name, root, count, batches };
}

/** A pipe is not looked into, since that would use up its first bytes. */
function hasHeader(file: string): boolean {
  if (isStandardInput(file) || !statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
  return namingFile(file, () => isRecordFile(file));
}

async function* readInput(
  file: string,
  offset: number,
  cut: Cut,
): AsyncGenerator<RecordBatch, void> {
  if (isStandardInput(file)) return yield* cut(standardInput(), 0, Infinity);
  const handle = await fs.open(file);
  try {
    const stats = await handle.stat();
    if (stats.isFile()) yield* cut(chunksOf(handle, offset), offset, stats.size);
    else yield* cut(chunksOf(handle, null), 0, Infinity);
  } catch (error) {
    throw blameFile(error, file);
  } finally {
    await handle.close();
  }
}

/** Among records of one size, `start` only moves the offset on. */
async function* fixedBatches(
  file: string,
  given: RawInput,
  start: number,
): AsyncGenerator<RecordBatch, void> {
  const { size } = given.layout;
  const input = { ...given, offset: given.offset + start * size };
  const cut: Cut = (chunks, position, inputBytes) => {
    if (inputBytes === Infinity) return batchesOf(chunks, input, position);
    // A file's length is known, so a misfit is refused before any record is given out.
    checkLength(inputBytes, input);
    const count = input.count ?? (inputBytes - input.offset) / size;
    return batchesOf(chunks, { ...input, count }, position);
  };
  try {
    for await (const { view, firstIndex } of readInput(file, input.offset, cut)) {
      yield { view, firstIndex: start + firstIndex };
    }
  } catch (error) {
    if (start === 0 || !(error instanceof InputError)) throw error;
    throw new InputError(`${error.message} (--start ${start} moves the offset to ${input.offset})`);
  }
}

async function* batchesWithTails(
  input: RawInput,
  start: number,
  ...[chunks, position, inputBytes]: Parameters<Cut>
): AsyncGenerator<RecordBatch, void> {
  const { name, layout, offset, count } = input;
  const endIndex = start + (count ?? Infinity);
  const cutter = new RecordCutter(name, layout, offset, inputBytes);
  checkOffset(inputBytes, input);
  for await (const chunk of chunks) {
    const skip = Math.max(0, offset - position);
    position += chunk.length;
    if (position < offset) continue;
    const batch = cutter.add(chunk.subarray(skip), start, endIndex);
    if (batch) yield batch;
    if (cutter.index === endIndex) return;
    if (cutter.isStuck) break;
  }
  checkOffset(position, input);
  const given = cutter.index - start;
  const rest = given > 0 ? `, or give --count ${given} to leave out the rest` : "";
  cutter.checkEnd(`Check the record and --offset${rest}.`);
  const total = counted(cutter.index, `${layout.name} record`);
  if (given < 0)
    throw new InputError(`${name}: --start ${start} is past its end, as it has ${total}`);
  if (count !== undefined && given < count) {
    const asked = start > 0 ? `${count} from record ${start} on` : count;
    throw new InputError(`${name}: --count asks for ${asked}, but it holds only ${total}`);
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
  position: number,
): AsyncGenerator<RecordBatch, void> {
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

function checkOffset(totalBytes: number, { name, offset }: RawInput): void {
  if (offset <= totalBytes) return;
  const total = counted(totalBytes, "byte");
  throw new InputError(`${name}: --offset ${offset} is past its end, as it has ${total}`);
}

function checkLength(totalBytes: number, input: RawInput): void {
  const { name, layout, offset, count } = input;
  checkOffset(totalBytes, input);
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
