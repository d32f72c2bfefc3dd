// All that stands before the records: the copies of the header, the layout and the keys.
import { crc32 } from "../buffer/crc32.js";
import type { Key } from "../codec.js";
import { FixrecError } from "../errors.js";
import { encodeSection, newIndex, type StoredIndex } from "../keys/index-section.js";
import { usesExtendedTypes } from "../layout/extended.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { rootHasTail, type RootShape } from "../layout/shape.js";
import {
  CHECKSUMS_FLAG,
  encodeHeader,
  EXTENDED_TYPES_FLAG,
  type Header,
  headerPositions,
  layoutPositions,
  PACKED_FLAG,
  PAGE_BYTES,
  roundUp,
  slotContentBytes,
  TAILS_FLAG,
} from "./header.js";
import { corrupt, type Io, readChecked, type Repair } from "./io.js";
import { SlotMap } from "./slot-map.js";

const MAX_LAYOUT_BYTES = 64 * 1024 * 1024;
const CHECKSUM_BYTES = 4;
const MAX_ALIGNMENT = 16;

function strideOf(root: RootShape, flags: number): number {
  const size = slotContentBytes({ recordSize: root.size, flags });
  return flags & CHECKSUMS_FLAG ? roundUp(size + CHECKSUM_BYTES, root.alignment ?? 1) : size;
}

/**
 * Gives the header of a file without records, and all of that file's bytes. The header has
 * `chosenFlags`, and the flags and the format that the layout and the keys call for.
 */
export function newPreamble(
  layout: Layout,
  chosenFlags: number,
  keys: readonly Key[] = [],
): { header: Header; bytes: Uint8Array; index: StoredIndex | undefined } {
  const text = new TextEncoder().encode(JSON.stringify(layout));
  if (text.length > MAX_LAYOUT_BYTES)
    throw new FixrecError("invalid-value", `the layout of ${layout.name} is over 64 MiB`);
  const root = rootOf(layout);
  const flags =
    chosenFlags |
    (usesExtendedTypes([root]) ? EXTENDED_TYPES_FLAG : 0) |
    (rootHasTail(root) ? TAILS_FLAG : 0);
  const formatVersion = flags & TAILS_FLAG || keys.length > 0 ? 2 : 1;
  const { copies, end: layoutsEnd } = layoutPositions({ formatVersion, layoutSize: text.length });
  const { index, pages } = keys.length > 0 ? newIndex(layout, keys, layoutsEnd) : {};
  const end = layoutsEnd + (pages?.length ?? 0);
  const sections = index ? [encodeSection(index.section)] : [];
  const header: Header = {
    formatVersion,
    flags,
    sequence: 0,
    count: 0,
    dataOffset: end,
    recordSize: layout.size,
    stride: strideOf(root, flags),
    layoutSize: text.length,
    layoutChecksum: crc32(text),
    fingerprint: layout.fingerprint,
    journalCount: 0,
    journalChecksum: 0,
    blockRecords: 0,
    compression: 0,
    wordSize: 0,
    unpackedFlags: 0,
    packedSize: 0,
    directory:
      formatVersion === 2
        ? { end, unusedBytes: 0, tailIndex: 0, extents: [], sections }
        : undefined,
  };
  const bytes = new Uint8Array(end);
  for (const position of headerPositions(formatVersion)) bytes.set(encodeHeader(header), position);
  for (const position of copies) bytes.set(text, position);
  if (pages) bytes.set(pages, layoutsEnd);
  return { header, bytes, index };
}

/** Throws `corrupt` if a header's numbers are impossible. A crafted one passes its checksum. */
export function checkHeader(header: Header): void {
  const { dataOffset, layoutSize, stride, count, journalCount, sequence, flags } = header;
  const spare = stride - slotContentBytes(header) - (flags & CHECKSUMS_FLAG ? CHECKSUM_BYTES : 0);
  const isSound = {
    "layout size": layoutSize <= MAX_LAYOUT_BYTES,
    "data offset": dataOffset % PAGE_BYTES === 0 && dataOffset >= layoutPositions(header).end,
    stride: stride > 0 && spare >= 0 && spare < MAX_ALIGNMENT,
    count: Number.isSafeInteger(dataOffset + count * stride),
    "journal count": journalCount <= count,
    sequence: sequence < 2 ** 52,
  };
  refuseImpossible(isSound);
  const { directory } = header;
  if (!directory) return;
  const slots = new SlotMap(header);
  refuseImpossible({
    end: Number.isSafeInteger(directory.end),
    "count of unused bytes": directory.unusedBytes <= directory.end,
    "list of extents":
      (flags & PACKED_FLAG) !== 0 ||
      (slots.liesWithin(dataOffset, directory.end) && count <= slots.capacity),
  });
}

export function refuseImpossible(isSound: Readonly<Record<string, boolean>>): void {
  const [wrong] = Object.entries(isSound).find(([, sound]) => !sound) ?? [];
  if (wrong) throw corrupt(`the header's ${wrong} is impossible`);
}

/** Reads the layout from a sound copy, and adds to `repairs` if the other is damaged. */
export function* readLayout(header: Header, fileSize: number, repairs: Repair[]): Io<Layout> {
  const { layoutSize, layoutChecksum } = header;
  const { copies } = layoutPositions(header);
  const damaged: number[] = [];
  let bytes: Uint8Array | undefined;
  for (const position of copies) {
    const copy = yield* readChecked(position, layoutSize, layoutChecksum, fileSize);
    if (copy) bytes = copy;
    else damaged.push(position);
  }
  if (!bytes) {
    throw corrupt(
      fileSize < copies[0]! + layoutSize
        ? "the file is cut off inside its layout"
        : "both copies of the layout are damaged",
    );
  }
  for (const position of damaged)
    repairs.push({ position, bytes, damage: `the layout's copy at byte ${position} is damaged` });
  return parseLayout(bytes, header);
}

function parseLayout(bytes: Uint8Array, header: Header): Layout {
  let layout: Layout;
  let root: RootShape;
  try {
    layout = JSON.parse(new TextDecoder().decode(bytes)) as Layout;
    root = rootOf(layout);
  } catch (error) {
    throw corrupt(`the file's layout is not valid: ${(error as Error).message}`);
  }
  if (
    root.kind === "protocol" ||
    root.size !== header.recordSize ||
    rootHasTail(root) !== ((header.flags & TAILS_FLAG) !== 0) ||
    strideOf(root, header.flags) !== header.stride ||
    layout.fingerprint !== header.fingerprint
  ) {
    throw corrupt("the file's layout is not the one that its header describes");
  }
  return layout;
}
