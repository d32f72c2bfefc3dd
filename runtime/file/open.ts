import { type Crc32, crc32 as portableCrc32 } from "../buffer/crc32.js";
import { encodeHeader, type Header, HEADER_POSITIONS, PACKED_FLAG, positionOf } from "./header.js";
import { corrupt, type Io } from "./io.js";
import { Journal } from "./journal.js";
import { PackedStore } from "./packed-store.js";
import { checkPacking, ENTRY_BYTES } from "./packing.js";
import { cutOff, PlainStore, readCommit, SALVAGE_HINT } from "./plain-store.js";
import { readLayout, type Repair } from "./preamble.js";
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
}

/** Reads the header, the layout and a journal that a crash left, and never the records. */
export function* openStore({
  crc32 = portableCrc32,
  salvage = false,
}: OpenStoreOptions = {}): Io<OpenedStore> {
  const { header, copies, journal } = yield* readCommit();
  // The size is taken after the header, so a writer can only have made it larger.
  const fileSize = yield { kind: "size" };
  const repairs = HEADER_POSITIONS.flatMap((position, i): Repair[] => {
    if (copies[i]?.sequence === header.sequence) return [];
    const damage = copies[i] ? undefined : `the header's copy at byte ${position} is damaged`;
    return [{ position, bytes: encodeHeader(header), damage }];
  });
  const layout = yield* readLayout(header, fileSize, repairs);
  const losses: string[] = [];
  if (header.flags & PACKED_FLAG) {
    checkPacking(header);
    if (fileSize < header.packedSize)
      losses.push(`the file is cut off: it has ${fileSize} of its ${header.packedSize} bytes`);
    if (losses.length > 0 && !salvage) throw corrupt(`${losses[0]}; ${SALVAGE_HINT}`);
    const indexedBlocks = Math.max(0, Math.floor((fileSize - header.dataOffset) / ENTRY_BYTES));
    const count = Math.min(header.count, indexedBlocks * header.blockRecords);
    return { store: new PackedStore(header, layout, count, crc32), header, repairs, losses };
  }

  let { count } = header;
  if (fileSize < positionOf(header, header.count)) {
    count = Math.max(0, Math.floor((fileSize - header.dataOffset) / header.stride));
    if (!salvage) throw cutOff(count);
    losses.push(`the file is cut off: it has ${count} of its ${header.count} records`);
  }
  if (!journal) {
    const loss = `the journal of the last commit is lost, so ${header.journalCount} records may have their values from before it`;
    if (!salvage) throw corrupt(loss);
    losses.push(loss);
  }
  const store = new PlainStore(header, layout, count, journal ?? new Journal(header.stride), crc32);
  return { store, header, repairs, losses };
}
