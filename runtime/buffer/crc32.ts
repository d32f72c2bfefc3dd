// The CRC-32 of zlib, eight or sixteen bytes a step. `state` is the inverted running value.

const tables = /* @__PURE__ */ makeTables();

function makeTables(): Int32Array {
  const made = new Int32Array(16 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let state = byte;
    for (let bit = 0; bit < 8; bit++) state = (state >>> 1) ^ (state & 1 ? 0xedb88320 : 0);
    made[byte] = state;
  }
  for (let i = 256; i < made.length; i++)
    made[i] = (made[i - 256]! >>> 8) ^ made[made[i - 256]! & 255]!;
  return made;
}

/** Adds eight bytes, given as two little-endian words. */
export function crcOfWords(state: number, low: number, high: number): number {
  const mixed = state ^ low;
  return (
    tables[1792 + (mixed & 255)]! ^
    tables[1536 + ((mixed >>> 8) & 255)]! ^
    tables[1280 + ((mixed >>> 16) & 255)]! ^
    tables[1024 + (mixed >>> 24)]! ^
    tables[768 + (high & 255)]! ^
    tables[512 + ((high >>> 8) & 255)]! ^
    tables[256 + ((high >>> 16) & 255)]! ^
    tables[high >>> 24]!
  );
}

export function crcOfRange(start: number, view: DataView, from: number, size: number): number {
  const end = from + size;
  let state = start;
  let at = from;
  for (; at + 8 <= end; at += 8)
    state = crcOfWords(state, view.getInt32(at, true), view.getInt32(at + 4, true));
  for (; at < end; at++) state = (state >>> 8) ^ tables[(state ^ view.getUint8(at)) & 255]!;
  return state;
}

/** Gives what a word adds to the state, when `zeros` more bytes follow it in the same step. */
function shareOfWord(word: number, zeros: number): number {
  const table = 256 * zeros;
  return (
    tables[table + 768 + (word & 255)]! ^
    tables[table + 512 + ((word >>> 8) & 255)]! ^
    tables[table + 256 + ((word >>> 16) & 255)]! ^
    tables[table + (word >>> 24)]!
  );
}

/** As `crcOfRange`, which is the faster for a small record because V8 inlines it. */
export function crcOfLongRange(start: number, view: DataView, from: number, size: number): number {
  const end = from + size;
  let state = start;
  let at = from;
  for (; at + 16 <= end; at += 16)
    state =
      shareOfWord(view.getInt32(at + 12, true), 0) ^
      shareOfWord(view.getInt32(at + 8, true), 4) ^
      shareOfWord(view.getInt32(at + 4, true), 8) ^
      shareOfWord(view.getInt32(at, true) ^ state, 12);
  for (; at + 4 <= end; at += 4) state = shareOfWord(view.getInt32(at, true) ^ state, 0);
  for (; at < end; at++) state = (state >>> 8) ^ tables[(state ^ view.getUint8(at)) & 255]!;
  return state;
}

/** What `size` zero bytes do to a state. It is linear, so four lookups give it for any state. */
export function zeroRunTable(size: number): Int32Array {
  const zeros = new DataView(new ArrayBuffer(size));
  return Int32Array.from({ length: 1024 }, (_, i) =>
    crcOfRange((i & 255) << (8 * (i >> 8)), zeros, 0, size),
  );
}

export function afterZeroRun(t: Int32Array, state: number): number {
  return (
    t[state & 255]! ^
    t[256 + ((state >>> 8) & 255)]! ^
    t[512 + ((state >>> 16) & 255)]! ^
    t[768 + (state >>> 24)]!
  );
}

/** At 16 × place + digit, the table for as many zeros as that hexadecimal digit stands for. */
const digitTables: (Int32Array | undefined)[] = [];

function makeDigitTable(place: number, digit: number): Int32Array {
  if (place === 0 || digit === 0) return zeroRunTable(digit);
  // The run is two shorter ones, whose digits are smaller or in a lower place.
  const first = digit > 1 ? digitTable(place, digit - 1) : digitTable(place - 1, 15);
  const second = digitTable(digit > 1 ? place : place - 1, 1);
  return first.map((state) => afterZeroRun(second, state));
}

function digitTable(place: number, digit: number): Int32Array {
  return (digitTables[16 * place + digit] ??= makeDigitTable(place, digit));
}

/** Gives the CRC of two runs of bytes, one after the other, from their own finished CRCs. */
export function joinCrcs(first: number, second: number, secondBytes: number): number {
  let state = first;
  for (let rest = secondBytes, place = 0; rest !== 0; rest >>>= 4, place++)
    state = afterZeroRun(digitTable(place, rest & 15), state);
  return state ^ second;
}

/** As `zlib.crc32`, which Node.js passes in its place. */
export type Crc32 = (bytes: Uint8Array, previous?: number) => number;

export const crc32: Crc32 = (bytes, previous = 0) =>
  ~crcOfLongRange(~previous, new DataView(bytes.buffer, bytes.byteOffset), 0, bytes.length) >>> 0;
