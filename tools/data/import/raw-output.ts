// This module writes bare records, back to back.
import { type Handle, viewOn, writeFully } from "../../../runtime/internal/files.js";
import { type Codec, stage, unstage } from "../../../runtime/internal/values.js";
import { counted } from "../../report/wording.js";
import { InputError } from "../input-error.js";
import { leftoverText } from "../raw-source.js";
import { RecordCutter } from "../raw-tails.js";
import type { Appender } from "./contract.js";

const BUFFER_BYTES = 256 * 1024;

/** Gives the file's length, once it is known to end with a whole record. */
export function rawEnd(file: string, handle: Handle, codec: Codec<unknown>): number {
  const end = handle.size();
  if (codec.sizeAt) {
    const cutter = new RecordCutter(file, codec, 0, end);
    for (let position = 0; !cutter.isStuck;) {
      const chunk = Buffer.allocUnsafe(BUFFER_BYTES);
      const length = handle.read(chunk, position);
      if (length === 0) break;
      cutter.add(chunk.subarray(0, length), Infinity, Infinity);
      position += length;
    }
    cutter.checkEnd(truncateAdvice(cutter.position));
  } else if (end % codec.size > 0) {
    const advice = truncateAdvice(end - (end % codec.size));
    throw new InputError(`${file}: ${leftoverText(end, codec)}. ${advice}`);
  }
  return end;
}

function truncateAdvice(soundBytes: number): string {
  return `Check the record, or if a write was cut off, truncate the file to ${counted(soundBytes, "byte")}.`;
}

/** Writes records from the position `start` on. */
export function rawAppender(handle: Handle, codec: Codec<unknown>, start: number): Appender {
  const { size, $write } = codec;
  const buffer = new Uint8Array(Math.ceil(BUFFER_BYTES / size) * size);
  const view = viewOn(buffer);
  let position = start;
  let used = 0;
  function write(bytes: Uint8Array): void {
    writeFully(handle, bytes, position);
    position += bytes.length;
  }
  function flush(): void {
    write(buffer.subarray(0, used));
    used = 0;
  }
  function appendFixed(value: unknown): void {
    if (used === buffer.length) flush();
    $write(view, used, value);
    used += size;
  }
  function appendWithTail(value: unknown): void {
    const staged = stage($write, value, size);
    const whole = staged.bytes.subarray(0, staged.tail.end);
    if (used + whole.length > buffer.length) flush();
    if (whole.length > buffer.length) {
      write(whole);
    } else {
      buffer.set(whole, used);
      used += whole.length;
    }
    unstage(staged);
  }
  return { append: codec.sizeAt ? appendWithTail : appendFixed, commit: flush };
}
