// The header's bytes, as docs/file-format.md specifies them.
import { crc32 } from "../buffer/crc32.js";
import { fromHex, toHex } from "../buffer/hex.js";
import { getInteger, setInteger } from "../buffer/integers.js";
import { FixrecError } from "../errors.js";
import { invariant } from "../invariant.js";
import {
  decodeDirectory,
  type Directory,
  encodeDirectory,
  KNOWN_SECTION_TYPES,
} from "./directory.js";
import { corrupt, type Io, isSameBytes, viewOn } from "./io.js";

export const PAGE_BYTES = 4096;
/**
 * Each copy has a page to itself, so that one bad sector cannot take another. Every format has a copy
 * at these positions.
 */
export const HEADER_POSITIONS = [0, PAGE_BYTES] as const;
export const CHECKSUMS_FLAG = 1;
export const PACKED_FLAG = 2;
/** The first release refuses a file with this flag as too new, and so never judges its layout. */
export const EXTENDED_TYPES_FLAG = 4;
/** In format 2, each slot refers to its record's tail. */
export const TAILS_FLAG = 8;
/** The compressions of packed files, in the order of their numbers in the header. */
export const COMPRESSIONS = ["none", "zeros", "deflate"] as const;
export type Compression = (typeof COMPRESSIONS)[number];

const FORMAT_1_FLAGS = CHECKSUMS_FLAG | PACKED_FLAG | EXTENDED_TYPES_FLAG;
/** The flags of each known format version. */
const KNOWN_FLAGS: Partial<Record<number, number>> = {
  1: FORMAT_1_FLAGS,
  2: FORMAT_1_FLAGS | TAILS_FLAG,
};
const FORMAT_2_POSITIONS = [...HEADER_POSITIONS, 2 * PAGE_BYTES, 3 * PAGE_BYTES];
const TAIL_REFERENCE_BYTES = 16;
export const HEADER_BYTES = 128;
const MAGIC = [0x89, 0x46, 0x49, 0x58, 0x52, 0x45, 0x43, 0x0a];
const FINGERPRINT_AT = 56;
const DIRECTORY_SIZE_AT = 96;
const DIRECTORY_CHECKSUM_AT = 100;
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
export type Header = Readonly<
  Record<NumberName, number> & {
    fingerprint: string;
    /** Only format 2 has a directory. */
    directory: Directory | undefined;
  }
>;

export function roundUp(size: number, unit: number): number {
  return Math.ceil(size / unit) * unit;
}

/** Gives the positions of all the header's copies. */
export function headerPositions(formatVersion: number): readonly number[] {
  return formatVersion === 1 ? HEADER_POSITIONS : FORMAT_2_POSITIONS;
}

/**
 * Gives the copies that publishing a header writes, in groups that each end with a sync. Format 2
 * needs only one, since its two pairs take turns, and the other pair stays sound meanwhile.
 */
export function publishingGroups({ formatVersion, sequence }: Header): number[][] {
  if (formatVersion === 1) return HEADER_POSITIONS.map((position) => [position]);
  return [FORMAT_2_POSITIONS.filter((_, page) => page % 2 === sequence % 2)];
}

/** Gives the positions of the layout's two copies, and of the first page after them. */
export function layoutPositions({
  formatVersion,
  layoutSize,
}: Pick<Header, "formatVersion" | "layoutSize">): { copies: readonly number[]; end: number } {
  const first = headerPositions(formatVersion).length * PAGE_BYTES;
  const room = roundUp(layoutSize, PAGE_BYTES);
  return { copies: [first, first + room], end: first + 2 * room };
}

/** Gives the size of a slot up to its checksum: the fixed part, and any reference to a tail. */
export function slotContentBytes({
  recordSize,
  flags,
}: Pick<Header, "recordSize" | "flags">): number {
  return recordSize + (flags & TAILS_FLAG ? TAIL_REFERENCE_BYTES : 0);
}

/** Gives the bytes of one copy: the header, and its directory if it has one. */
export function encodeHeader(header: Header): Uint8Array {
  const directory = header.directory && encodeDirectory(header.directory);
  const bytes = new Uint8Array(HEADER_BYTES + (directory?.length ?? 0));
  invariant(bytes.length <= PAGE_BYTES, "a header and its directory fit one page");
  const view = viewOn(bytes);
  bytes.set(MAGIC);
  bytes.set(fromHex(header.fingerprint)!, FINGERPRINT_AT);
  for (const [name, [at, size]] of Object.entries(NUMBERS))
    setInteger(view, at, size, header[name as NumberName], true);
  if (directory) {
    bytes.set(directory, HEADER_BYTES);
    view.setUint32(DIRECTORY_SIZE_AT, directory.length, true);
    view.setUint32(DIRECTORY_CHECKSUM_AT, crc32(directory), true);
  }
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
  const fields = { ...(Object.fromEntries(numbers) as Record<NumberName, number>), fingerprint };
  if (fields.formatVersion !== 2) return { ...fields, directory: undefined };
  const size = view.getUint32(DIRECTORY_SIZE_AT, true);
  const directory = bytes.subarray(HEADER_BYTES, HEADER_BYTES + size);
  if (directory.length < size || crc32(directory) !== view.getUint32(DIRECTORY_CHECKSUM_AT, true))
    return undefined;
  return { ...fields, directory: decodeDirectory(directory) };
}

export interface FoundHeader {
  readonly header: Header;
  /** Each copy, in the order of `headerPositions`, or undefined where one is damaged. */
  readonly copies: readonly (Header | undefined)[];
}

const MAX_HEADER_READS = 20;

/** Reads the copies of the header, and takes the sound one with the highest sequence number. */
export function* readHeader(): Io<FoundHeader> {
  let previous: Uint8Array | undefined;
  // The first read is enough for format 1. Any other file takes a second, of all four pages.
  let length = PAGE_BYTES + HEADER_BYTES;
  for (let reads = 1; ; reads++) {
    const into = new Uint8Array(length);
    const bytes = into.subarray(0, yield { kind: "read", position: 0, into });
    const parts = FORMAT_2_POSITIONS.map((at) => bytes.subarray(at, at + PAGE_BYTES));
    const decoded = parts.map(decodeHeader);
    const sound = decoded
      .filter((copy) => copy !== undefined)
      .sort((a, b) => b.sequence - a.sequence);
    const copies = decoded.slice(0, headerPositions(sound[0]?.formatVersion ?? 2).length);
    length = Math.max(length, copies.length > 2 ? copies.length * PAGE_BYTES : 0);
    if (length > into.length) continue;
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
  if (first === 2 || second === 2) return "all copies of the header are damaged";
  return `both copies of the header are damaged${first === second && first !== 1 ? `, or of format version ${first}` : ""}`;
}

function unknownPart({ formatVersion, flags, compression, directory }: Header): string | undefined {
  const knownFlags = KNOWN_FLAGS[formatVersion];
  if (knownFlags === undefined) return `format version ${formatVersion}`;
  const section = directory?.sections.find(({ type }) => !KNOWN_SECTION_TYPES.includes(type));
  if (section) return `a section of type ${section.type}`;
  const unknownFlags = (flags & ~knownFlags) >>> 0;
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
