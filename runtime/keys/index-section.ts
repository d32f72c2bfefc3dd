// The directory's section for keys, and the two blocks that it points at. Numbers are little-endian.
//
// The definitions are UTF-8 JSON, such as [{"fields":["email"],"unique":true}], and are kept twice.
// The list has a row for each run, with each key's runs from the oldest on. It is empty without runs.
import { crc32 } from "../buffer/crc32.js";
import { getInteger, setInteger } from "../buffer/integers.js";
import type { Key } from "../codec.js";
import { KEYS_SECTION_TYPE, type Section } from "../file/directory.js";
import { type Header, PAGE_BYTES, roundUp } from "../file/header.js";
import { type Appender, corrupt, type Io, readChecked, type Repair, viewOn } from "../file/io.js";
import type { Layout } from "../layout/layout.js";
import { checkKey } from "./key-fields.js";
import { damagedIndex } from "./node.js";

/** The size in bytes of each number of the section, in their order. */
const SECTION = {
  /** The records from this one on are in no run, and whoever opens the file indexes them in memory. */
  indexedCount: 8,
  keysPosition: 8,
  keysCopyPosition: 8,
  keysSize: 4,
  keysChecksum: 4,
  listPosition: 8,
  listSize: 4,
  listChecksum: 4,
} as const;

/** The size in bytes of each number in a row of the list. A run's root is its last `rootSize` bytes. */
const RUN_ROW = {
  keyNumber: 4,
  position: 8,
  size: 8,
  entryCount: 8,
  rootSize: 4,
  rootChecksum: 4,
} as const;

type Numbers<Sizes> = Readonly<Record<keyof Sizes, number>>;
export type IndexSection = Numbers<typeof SECTION>;
export type RunPlace = Omit<Numbers<typeof RUN_ROW>, "keyNumber">;

/** A file's index, as of one commit. */
export interface StoredIndex {
  readonly section: IndexSection;
  /** The list is empty only if both copies of the definitions are damaged. */
  readonly keys: readonly Key[];
  /** For each key, its runs from the oldest on. */
  readonly runs: readonly (readonly RunPlace[])[];
  /** The error for any use of the index, if its definitions or its list of runs are lost. */
  readonly damage: Error | undefined;
}

function sizeOf(sizes: Readonly<Record<string, number>>): number {
  return Object.values(sizes).reduce((sum, size) => sum + size);
}

function encodeRows<Sizes extends Record<string, number>>(
  sizes: Sizes,
  rows: readonly Numbers<Sizes>[],
): Uint8Array {
  const bytes = new Uint8Array(rows.length * sizeOf(sizes));
  const view = viewOn(bytes);
  let at = 0;
  for (const row of rows) {
    for (const [name, size] of Object.entries(sizes)) {
      setInteger(view, at, size, row[name]!, true);
      at += size;
    }
  }
  return bytes;
}

/** Gives undefined unless the bytes are whole rows. */
function decodeRows<Sizes extends Record<string, number>>(
  sizes: Sizes,
  bytes: Uint8Array,
): Numbers<Sizes>[] | undefined {
  if (bytes.length % sizeOf(sizes) !== 0) return undefined;
  const view = viewOn(bytes);
  let at = 0;
  return Array.from({ length: bytes.length / sizeOf(sizes) }, () => {
    const numbers = Object.entries(sizes).map(([name, size]) => {
      at += size;
      return [name, getInteger(view, at - size, size, false, true)];
    });
    return Object.fromEntries(numbers) as Numbers<Sizes>;
  });
}

export function encodeSection(section: IndexSection): Section {
  return { type: KEYS_SECTION_TYPE, bytes: encodeRows(SECTION, [section]) };
}

/**
 * Gives an index without runs, and the pages that belong at `position`. Each copy of the definitions
 * has its own, so that one bad sector cannot take both.
 */
export function newIndex(
  layout: Layout,
  keys: readonly Key[],
  position: number,
): { index: StoredIndex; pages: Uint8Array } {
  keys.forEach((key) => checkKey(layout, key));
  const plain = keys.map(({ fields, unique }) => (unique ? { fields, unique } : { fields }));
  const text = new TextEncoder().encode(JSON.stringify(plain));
  const room = roundUp(text.length, PAGE_BYTES);
  const pages = new Uint8Array(2 * room);
  pages.set(text);
  pages.set(text, room);
  const section = {
    indexedCount: 0,
    keysPosition: position,
    keysCopyPosition: position + room,
    keysSize: text.length,
    keysChecksum: crc32(text),
    listPosition: 0,
    listSize: 0,
    listChecksum: 0,
  };
  return { index: { section, keys: plain, runs: keys.map(() => []), damage: undefined }, pages };
}

/** Appends a list of runs that cover the first `indexedCount` records, and gives the new section. */
export function writeRunList(
  output: Appender,
  section: IndexSection,
  runs: StoredIndex["runs"],
  indexedCount: number,
): IndexSection {
  const rows = runs.flatMap((places, keyNumber) => places.map((run) => ({ ...run, keyNumber })));
  const list = encodeRows(RUN_ROW, rows);
  const listPosition = output.end;
  output.add(list);
  return {
    ...section,
    indexedCount,
    listPosition,
    listSize: list.length,
    listChecksum: crc32(list),
  };
}

/** Reads what the header's section points at. Damage there does not keep the records from being read. */
export function* readIndex(
  header: Header,
  layout: Layout,
  fileSize: number,
  repairs: Repair[],
): Io<StoredIndex | undefined> {
  const found = header.directory?.sections.filter(({ type }) => type === KEYS_SECTION_TYPE) ?? [];
  if (!found[0]) return undefined;
  const [section, ...more] = decodeRows(SECTION, found[0].bytes) ?? [];
  if (!section || more.length > 0 || found.length > 1 || section.indexedCount > header.count)
    throw corrupt("the header's section for keys is impossible");

  const text = yield* readDefinitions(section, fileSize, repairs);
  const keys = text && parseDefinitions(text, layout);
  if (!keys) {
    const damage = corrupt(
      "the index is damaged: the definitions of its keys are lost; RecordFile.migrate or `fixrec migrate` gives the file those of its schema",
    );
    return { section, keys: [], runs: [], damage };
  }
  const list = yield* readChecked(
    section.listPosition,
    section.listSize,
    section.listChecksum,
    fileSize,
  );
  const rows = list && decodeRows(RUN_ROW, list);
  const isSound = rows?.every(
    ({ keyNumber, position, size }) => keyNumber < keys.length && position + size <= fileSize,
  );
  if (!rows || !isSound)
    return {
      section,
      keys,
      runs: keys.map(() => []),
      damage: damagedIndex("its list of runs is lost"),
    };
  const runs = keys.map((_, number) => rows.filter(({ keyNumber }) => keyNumber === number));
  return { section, keys, runs, damage: undefined };
}

/** Reads a sound copy, and adds to `repairs` if the other is damaged. */
function* readDefinitions(
  { keysPosition, keysCopyPosition, keysSize, keysChecksum }: IndexSection,
  fileSize: number,
  repairs: Repair[],
): Io<Uint8Array | undefined> {
  const first = yield* readChecked(keysPosition, keysSize, keysChecksum, fileSize);
  const second = yield* readChecked(keysCopyPosition, keysSize, keysChecksum, fileSize);
  const bytes = first ?? second;
  const position = first ? keysCopyPosition : keysPosition;
  if (bytes && !(first && second) && position + keysSize <= fileSize)
    repairs.push({ position, bytes, damage: `the keys' copy at byte ${position} is damaged` });
  return bytes;
}

function parseDefinitions(text: Uint8Array, layout: Layout): Key[] | undefined {
  try {
    const keys = JSON.parse(new TextDecoder().decode(text)) as Key[];
    keys.forEach((key) => checkKey(layout, key));
    return keys.length > 0 ? keys : undefined;
  } catch {
    return undefined;
  }
}
