import { type Crc32, crc32 as portableCrc32 } from "../buffer/crc32.js";
import { readIndex } from "../keys/index-section.js";
import { KeyIndex } from "../keys/key-index.js";
import {
  encodeHeader,
  type FoundHeader,
  type Header,
  headerPositions,
  PACKED_FLAG,
  publishingGroups,
} from "./header.js";
import { corrupt, type Io, type Repair } from "./io.js";
import { Journal } from "./journal.js";
import { PackedStore } from "./packed-store.js";
import { checkPacking, BLOCK_ENTRY_BYTES } from "./packing.js";
import { cutOff, PlainStore, readCommit, SALVAGE_HINT } from "./plain-store.js";
import { readLayout } from "./preamble.js";
import { endOf } from "./slot-map.js";
import type { RecordStore } from "./store.js";

interface OpenStoreOptions {
  readonly crc32?: Crc32;
  /** Opens a file that is cut off or has lost its journal, and lists that in `losses`. */
  readonly salvage?: boolean | undefined;
}

/** A store, with what opening found wrong with its file. */
export interface OpenedStore {
  readonly store: RecordStore;
  readonly header: Header;
  /** The copies of the header or the layout that a writer has to rewrite. */
  readonly repairs: readonly Repair[];
  /** One sentence for each loss that `salvage` let pass. */
  readonly losses: readonly string[];
  /** A sentence, if the file cannot tell a commit that never ended from one that was lost. */
  readonly doubt?: string | undefined;
}

/** Reads the header, the layout and a journal that a crash left, and never the records. */
export function* openStore({
  crc32 = portableCrc32,
  salvage = false,
}: OpenStoreOptions = {}): Io<OpenedStore> {
  const { header, copies, journal } = yield* readCommit();
  // The size is taken after the header, so a writer can only have made it larger.
  const fileSize = yield { kind: "size" };
  const repairs = headerRepairs({ header, copies });
  const layout = yield* readLayout(header, fileSize, repairs);
  const stored = yield* readIndex(header, layout, fileSize, repairs);
  const index = stored && new KeyIndex(stored, layout, crc32);
  const losses: string[] = [];
  function lose(loss: string): void {
    if (!salvage) throw corrupt(`${loss}; ${SALVAGE_HINT}`);
    losses.push(loss);
  }
  function checkSize(size: number): void {
    if (fileSize < size) lose(`the file is cut off: it has ${fileSize} of its ${size} bytes`);
  }
  if (header.flags & PACKED_FLAG) {
    checkPacking(header);
    checkSize(header.packedSize);
    const indexedBlocks = Math.max(
      0,
      Math.floor((fileSize - header.dataOffset) / BLOCK_ENTRY_BYTES),
    );
    const count = Math.min(header.count, indexedBlocks * header.blockRecords);
    return { store: new PackedStore(header, layout, count, crc32, index), header, repairs, losses };
  }

  // A crash tears one pair of copies at most, so with more damage the last commit may be in it.
  if (copies.filter((copy) => !copy).length > 2)
    lose("three copies of the header are damaged, so the last commit may be lost");
  const store = new PlainStore(
    header,
    layout,
    fileSize,
    journal ?? new Journal(header.stride),
    crc32,
    index,
  );
  if (header.directory) checkSize(endOf(header));
  else if (fileSize < endOf(header)) {
    if (!salvage) throw cutOff(store.count);
    losses.push(`the file is cut off: it has ${store.count} of its ${header.count} records`);
  }
  if (!journal) {
    const loss = `the journal of the last commit is lost, so ${header.journalCount} records may have their values from before it`;
    if (!salvage) throw corrupt(loss);
    losses.push(loss);
  }
  return { store, header, repairs, losses, doubt: doubtOf({ header, copies }) };
}

/** Says so if no sound copy is left of the pair that the next commit would have written. */
function doubtOf({ header, copies }: FoundHeader): string | undefined {
  const current = publishingGroups(header).flat();
  const others = headerPositions(header.formatVersion).flatMap((position, i) =>
    current.includes(position) ? [] : [copies[i]],
  );
  if (others.length === 0 || others.some((copy) => copy !== undefined)) return undefined;
  return `both copies of one header are damaged, so the file has the ${header.count} records of the other; if no crash interrupted a commit, the last commit may be lost`;
}

/** Lists the copies of the header that a writer has to write before it builds on the commit. */
function headerRepairs({ header, copies }: FoundHeader): Repair[] {
  const groups = publishingGroups(header);
  const repairs = headerPositions(header.formatVersion).flatMap((position, i): Repair[] => {
    const mayBeOlder = !groups.flat().includes(position);
    if (copies[i] && (mayBeOlder || copies[i].sequence === header.sequence)) return [];
    const damage = copies[i] ? undefined : `the header's copy at byte ${position} is damaged`;
    return [{ position, bytes: encodeHeader(header), damage }];
  });
  // If the last sync of a commit failed, its copies are in the system's cache alone, and no later
  // sync writes them. They look sound, so one of them is always written again.
  const group = groups.at(-1)!;
  if (!repairs.some(({ position }) => group.includes(position)))
    repairs.push({ position: group.at(-1)!, bytes: encodeHeader(header), damage: undefined });
  return repairs;
}
