// The test for an optional's `@null`, and the stores that write it.
import { fromHex } from "../../../runtime/buffer/hex.js";
import { sentinelOf } from "../../../runtime/layout/nulls.js";
import { isLittle, type OptionalShape } from "../../../runtime/layout/shape.js";
import { advance, type Cursor } from "./context.js";
import { getInteger, setInteger, unsigned } from "./integers.js";
import { readFloat } from "./scalars.js";

/** Cuts the sentinel's bytes into little-endian numbers that a DataView has a method for. */
function sentinelWords(
  optional: OptionalShape,
): { offset: number; size: number; literal: string }[] {
  const bytes = Buffer.from(fromHex(optional.null!)!);
  const words = [];
  for (let offset = 0; offset < bytes.length;) {
    const size = [4, 2, 1].find((candidate) => offset + candidate <= bytes.length)!;
    words.push({ offset, size, literal: `0x${bytes.readUIntLE(offset, size).toString(16)}` });
    offset += size;
  }
  return words;
}

/** Gives a condition that holds if the bytes at `cursor` mean null. */
export function isSentinel(optional: OptionalShape, cursor: Cursor): string {
  const { value } = optional;
  if (value.kind === "float" && Number.isNaN(sentinelOf(optional)))
    return `$.isNan(${readFloat(value.bits, cursor, isLittle(value))})`;
  return sentinelWords(optional)
    .map(
      ({ offset, size, literal }) =>
        `${getInteger(unsigned(size), true, advance(cursor, offset))} === ${literal}`,
    )
    .join(" && ");
}

export function writeSentinel(optional: OptionalShape, cursor: Cursor): string {
  return sentinelWords(optional)
    .map(({ offset, size, literal }) =>
      setInteger(unsigned(size), true, advance(cursor, offset), literal),
    )
    .join(" ");
}
