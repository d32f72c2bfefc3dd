// This module imports another program's bare records.
import { type Codec, isFixrecError } from "../../../runtime/internal/values.js";
import { counted } from "../../report/wording.js";
import { InputError } from "../input-error.js";
import { rawSource } from "../raw-source.js";
import type { ImportSink } from "./contract.js";

export interface RawOptions {
  readonly offset?: number | undefined;
  readonly count?: number | undefined;
}

/** Each record is decoded and written again, which checks its values and gives it its keys. */
export async function importRaw(
  file: string,
  codec: Codec<unknown>,
  { offset, count, replaces }: RawOptions & { readonly replaces: boolean },
  sink: ImportSink,
): Promise<void> {
  const { name, batches } = rawSource(file, codec.layout, { offset, count }, (message) => {
    sink.warn(message);
  });
  let isEmpty = true;
  let changedCount = 0;
  let firstChange = "";
  let room = new Uint8Array(codec.size);
  for await (const { view, firstIndex } of batches) {
    isEmpty = false;
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    for (let at = 0, index = firstIndex; at < bytes.length; index++) {
      try {
        const size = codec.sizeAt?.(bytes, at) ?? codec.size;
        const value = codec.deserialize(bytes, at);
        sink.add(value);
        if (codec.sizeAt) room = codec.serialize(value);
        else codec.serialize(value, room);
        const changed = room.findIndex((byte, i) => byte !== bytes[at + i]);
        if (changed >= 0 && changedCount++ === 0)
          firstChange = `byte ${changed} of record ${index}`;
        at += size;
      } catch (error) {
        if (!isFixrecError(error)) throw error;
        throw new InputError(`${name}: record ${index}: ${error.message}`);
      }
    }
  }
  // A failed download leaves an empty file.
  if (isEmpty && count === undefined) {
    const advice = "if none are meant, give --count 0";
    if (replaces)
      throw new InputError(`${name} has no records, so nothing was replaced; ${advice}`);
    sink.warn(`${name} has no records; ${advice}`);
  }
  if (changedCount === 0) return;
  sink.warn(
    `${name}: ${counted(changedCount, "record")} had bytes that no value keeps, such as filled ` +
      `padding or invalid text, and those were not copied. The first is ${firstChange}`,
  );
}
