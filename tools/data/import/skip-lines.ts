import type { DecodedInput } from "./decoding.js";

const [LINE_FEED, RETURN] = Buffer.from("\n\r");

/** Empties the first `count` lines. Every reader passes over them, and later ones keep their numbers. */
export function skippingLines(input: DecodedInput, count: number): DecodedInput {
  if (count === 0) return input;
  return {
    ...input,
    head: Buffer.from(lineEmptier(count)(Buffer.from(input.head))).toString(),
    async *chunks() {
      const empty = lineEmptier(count);
      for await (const chunk of input.chunks()) yield empty(chunk);
    },
  };
}

function lineEmptier(count: number): (chunk: Uint8Array) => Uint8Array {
  let linesLeft = count;
  let previous: number | undefined;
  return (chunk) => {
    if (linesLeft === 0) return chunk;
    const lineEnds: number[] = [];
    let at = 0;
    for (; at < chunk.length && linesLeft > 0; previous = chunk[at++]) {
      const isLineEnd = chunk[at] === RETURN || (chunk[at] === LINE_FEED && previous !== RETURN);
      if (!isLineEnd) continue;
      // The last end stays as it is, since it may be the first half of a CRLF.
      lineEnds.push(--linesLeft === 0 ? chunk[at]! : LINE_FEED!);
    }
    return Buffer.concat([Buffer.from(lineEnds), chunk.subarray(at)]);
  };
}
