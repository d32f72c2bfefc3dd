// In format 2 a directory follows each copy of the header. docs/file-format.md specifies its bytes.
import { getInteger, setInteger } from "../buffer/integers.js";
import { corrupt, viewOn } from "./io.js";

/** Something that a commit publishes besides its records. Its type says what the bytes mean. */
export interface Section {
  readonly type: number;
  readonly bytes: Uint8Array;
}

/** Says where the parts of a file of format 2 lie, as of one commit. */
export interface Directory {
  /** The end of the allocated space. In a packed file, it is the size of all tails together. */
  readonly end: number;
  /** The bytes before `end` that nothing points at, and that compacting gives back. */
  readonly unusedBytes: number;
  /** In a packed file with tails, the position of the index of their blocks. Otherwise it is 0. */
  readonly tailIndex: number;
  /** The position of each extent of slots. */
  readonly extents: readonly number[];
  readonly sections: readonly Section[];
}

/** The section that says where the index of a file with keys lies. */
export const KEYS_SECTION_TYPE = 1;
/** A file with a section of any other type is refused, since a writer could not keep it up. */
export const KNOWN_SECTION_TYPES: readonly number[] = [KEYS_SECTION_TYPE];

const NUMBER_BYTES = 8;
/** Four numbers come before the extents, of which the last is their count. */
const FIXED_BYTES = 4 * NUMBER_BYTES;
const SECTION_HEAD_BYTES = 8;

export function encodeDirectory(directory: Directory): Uint8Array {
  const { end, unusedBytes, tailIndex, extents, sections } = directory;
  const numbers = [end, unusedBytes, tailIndex, extents.length, ...extents];
  let at = numbers.length * NUMBER_BYTES;
  const bytes = new Uint8Array(
    sections.reduce((size, section) => size + SECTION_HEAD_BYTES + section.bytes.length, at),
  );
  const view = viewOn(bytes);
  numbers.forEach((number, i) => setInteger(view, i * NUMBER_BYTES, NUMBER_BYTES, number, true));
  for (const section of sections) {
    view.setUint32(at, section.type, true);
    view.setUint32(at + 4, section.bytes.length, true);
    bytes.set(section.bytes, at + SECTION_HEAD_BYTES);
    at += SECTION_HEAD_BYTES + section.bytes.length;
  }
  return bytes;
}

/** Throws `corrupt` if the parts do not fill the bytes. A crafted directory passes its checksum. */
export function decodeDirectory(bytes: Uint8Array): Directory {
  const view = viewOn(bytes);
  const numberAt = (i: number): number =>
    getInteger(view, i * NUMBER_BYTES, NUMBER_BYTES, false, true);
  const within = (end: number): number => {
    if (end <= bytes.length) return end;
    throw corrupt("the header's directory is impossible");
  };
  let at = within(within(FIXED_BYTES) + numberAt(3) * NUMBER_BYTES);
  const extents = Array.from({ length: numberAt(3) }, (_, i) => numberAt(4 + i));
  const sections: Section[] = [];
  while (at < bytes.length) {
    const start = within(at + SECTION_HEAD_BYTES);
    const type = view.getUint32(at, true);
    at = within(start + view.getUint32(at + 4, true));
    sections.push({ type, bytes: bytes.slice(start, at) });
  }
  return { end: numberAt(0), unusedBytes: numberAt(1), tailIndex: numberAt(2), extents, sections };
}
