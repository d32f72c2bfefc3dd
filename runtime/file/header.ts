// The header's bytes, as docs/file-format.md specifies them.
import { crc32 } from "../buffer/crc32.js";
import { fromHex, toHex } from "../buffer/hex.js";
import { getInteger, setInteger } from "../buffer/integers.js";
import { FixrecError } from "../errors.js";
import { corrupt, type Io, isSameBytes, viewOn } from "./io.js";

export const FORMAT_VERSION = 1;
export const PAGE_BYTES = 4096;
/** Each copy has a page to itself, so that one bad sector cannot take both. */
export const HEADER_POSITIONS = [0, PAGE_BYTES] as const;
export const CHECKSUMS_FLAG = 1;
export const PACKED_FLAG = 2;
/** The first release refuses a file with this flag as too new, and so never judges its layout. */
export const EXTENDED_TYPES_FLAG = 4;
/** The compressions of packed files, in the order of their numbers in the header. */
export const COMPRESSIONS = ["none", "zeros", "deflate"] as const;
export type Compression = (typeof COMPRESSIONS)[number];

const KNOWN_FLAGS = CHECKSUMS_FLAG | PACKED_FLAG | EXTENDED_TYPES_FLAG;
const HEADER_BYTES = 128;
const MAGIC = [0x89, 0x46, 0x49, 0x58, 0x52, 0x45, 0x43, 0x0a];
const FINGERPRINT_AT = 56;
const CHECKSUM_AT = HEADER_BYTES - 4;

/** The offset and size of each unsigned little-endian number. */
const NUMBERS = {
  formatVersion: [8, 4],
  flags: [12, 4],
  sequence: [16, 8],
  count: [24, 8],
  dataOffset: [32, 8],
  recordSize: [40, 4],
  stride: [44, 4],
  layoutSize: [48, 4],
  layoutChecksum: [52, 4],
  journalCount: [64, 8],
  journalChecksum: [72, 4],
  blockRecords: [76, 4],
  compression: [80, 1],
  wordSize: [81, 1],
  unpackedFlags: [84, 4],
  packedSize: [88, 8],
} as const;

type NumberName = keyof typeof NUMBERS;
export type Header = Readonly<Record<NumberName, number> & { fingerprint: string }>;

export function roundUp(size: number, unit: number): number {
  return Math.ceil(size / unit) * unit;
}

/** Gives the positions of the layout's two copies, and of the first page after them. */
export function layoutPositions(layoutSize: number): { copies: readonly number[]; end: number } {
  const [first, room] = [2 * PAGE_BYTES, roundUp(layoutSize, PAGE_BYTES)];
  return { copies: [first, first + room], end: first + 2 * room };
}

/** Gives the position in the file of the slot of record `index`. */
export function positionOf(header: Header, index: number): number {
  return header.dataOffset + index * header.stride;
}

export function encodeHeader(header: Header): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  const view = viewOn(bytes);
  bytes.set(MAGIC);
  bytes.set(fromHex(header.fingerprint)!, FINGERPRINT_AT);
  for (const [name, [at, size]] of Object.entries(NUMBERS))
    setInteger(view, at, size, header[name as NumberName], true);
  view.setUint32(CHECKSUM_AT, crc32(bytes.subarray(0, CHECKSUM_AT)), true);
  return bytes;
}

export function hasMagic(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

function decodeHeader(bytes: Uint8Array): Header | undefined {
  if (bytes.length < HEADER_BYTES || !hasMagic(bytes)) return undefined;
  const view = viewOn(bytes);
  if (view.getUint32(CHECKSUM_AT, true) !== crc32(bytes.subarray(0, CHECKSUM_AT))) return undefined;
  const numbers = Object.entries(NUMBERS).map(([name, [at, size]]) => [
    name,
    getInteger(view, at, size, false, true),
  ]);
  const fingerprint = toHex(bytes.subarray(FINGERPRINT_AT, FINGERPRINT_AT + 8));
  return { ...(Object.fromEntries(numbers) as Record<NumberName, number>), fingerprint };
}

export interface FoundHeader {
  readonly header: Header;
  /** Each copy, in the order of `HEADER_POSITIONS`, or undefined where one is damaged. */
  readonly copies: readonly (Header | undefined)[];
}

const MAX_HEADER_READS = 20;

/** Reads both copies of the header, and takes the sound one with the higher sequence number. */
export function* readHeader(): Io<FoundHeader> {
  let previous: Uint8Array | undefined;
  for (let reads = 1; ; reads++) {
    const into = new Uint8Array(PAGE_BYTES + HEADER_BYTES);
    const bytes = into.subarray(0, yield { kind: "read", position: 0, into });
    const parts = HEADER_POSITIONS.map((position) =>
      bytes.subarray(position, position + HEADER_BYTES),
    );
    const copies = parts.map(decodeHeader);
    const sound = copies
      .filter((copy) => copy !== undefined)
      .sort((a, b) => b.sequence - a.sequence);
    // A copy that is being written looks damaged, but not the same way twice.
    const isSettled =
      sound.length === copies.length ||
      reads === MAX_HEADER_READS ||
      (previous && isSameBytes(previous, bytes));
    previous = bytes;
    if (!isSettled) continue;
    if (!sound[0]) throw noHeaderError(bytes, parts);
    checkKnown(sound[0]);
    return { header: sound[0], copies };
  }
}

const missingMagicErrors = /* @__PURE__ */ new WeakSet<Error>();

/** Whether `readHeader` threw `error` because the file is of another kind, and not merely damaged. */
export function isMissingMagic(error: unknown): error is FixrecError {
  return missingMagicErrors.has(error as Error);
}

function noHeaderError(bytes: Uint8Array, parts: readonly Uint8Array[]): FixrecError {
  if (bytes.length === 0) return corrupt("the file is empty, so it is not a record file");
  if (parts.some(hasMagic)) return corrupt(describeHeaderDamage(bytes, parts));
  const error = corrupt("not a record file: it does not start with fixrec's magic number");
  missingMagicErrors.add(error);
  return error;
}

function describeHeaderDamage(bytes: Uint8Array, parts: readonly Uint8Array[]): string {
  if (bytes.length < PAGE_BYTES + HEADER_BYTES) return "the file is cut off inside its header";
  const [first, second] = parts.map((part) =>
    viewOn(part).getUint32(NUMBERS.formatVersion[0], true),
  );
  return `both copies of the header are damaged${first === second && first !== FORMAT_VERSION ? `, or of format version ${first}` : ""}`;
}

function unknownPart({ formatVersion, flags, compression }: Header): string | undefined {
  const unknownFlags = (flags & ~KNOWN_FLAGS) >>> 0;
  if (formatVersion !== FORMAT_VERSION) return `format version ${formatVersion}`;
  if (unknownFlags !== 0) return `the flags 0x${unknownFlags.toString(16)}`;
  return flags & PACKED_FLAG && !COMPRESSIONS[compression]
    ? `compression ${compression}`
    : undefined;
}

function checkKnown(header: Header): void {
  const what = unknownPart(header);
  if (what === undefined) return;
  throw new FixrecError(
    "incompatible",
    `the file has ${what}, which this release of fixrec does not know`,
  );
}
