// The records of a record file, each through its checksum.
import {
  checkTailIsUsedUp,
  copy,
  isFixrecError,
  type Layout,
  planConversion,
  rootAccess,
  rootHasTail,
  rootOf,
  type RootShape,
  stage,
  type Tail,
  TAIL_SIZE_BYTES,
  unstage,
} from "../../runtime/internal/values.js";
import { Cursor, inFile, recordConverter } from "../../runtime/internal/files.js";
import { counted } from "../report/wording.js";
import type { DamageList } from "./damage.js";
import { blameFile, InputError, namingFile } from "./input-error.js";
import { rootJson } from "./export/json/text.js";
import { blameRecord, type RecordBatch, type RecordSource, tailAt } from "./record-source.js";
import type { StoredFile } from "./stored-file.js";

const BATCH_BYTES = 256 * 1024;

interface StoredOptions {
  readonly start?: number | undefined;
  /** The most records to give. */
  readonly count?: number | undefined;
  /** The layout to convert the records to: by default the file's own. */
  readonly layout?: Layout | undefined;
  /** Takes the records that fail their checksum or do not decode, in place of an error. */
  readonly damage?: DamageList | undefined;
}

/** The memory of a batch, which grows for a record that does not fit. */
class BatchMemory {
  view = new DataView(new ArrayBuffer(2 * BATCH_BYTES));

  /** Gives the view, with room for `size` bytes at `at`. */
  withRoom(at: number, size: number): DataView {
    if (at + size > this.view.byteLength) {
      const larger = new DataView(new ArrayBuffer(BATCH_BYTES + size));
      copy(this.view, 0, larger, 0, at);
      this.view = larger;
    }
    return this.view;
  }
}

/** Puts a stored record at `to` in the batch, and gives its size there. */
type Transfer = (source: DataView, from: number, tail: Tail | undefined, to: number) => number;

/** Gives a file's records as a source, which closes the file when it has been read. */
export function storedSource(file: StoredFile, options: StoredOptions = {}): RecordSource {
  const { name, store, handle, header } = file;
  const { start = 0, layout = store.layout, damage } = options;
  if (start > header.count) {
    const total = counted(header.count, "record");
    throw new InputError(`${name}: --start ${start} is past its end, as it has ${total}`);
  }
  const count = Math.max(0, Math.min(options.count ?? Infinity, store.count - start));
  const root = rootOf(layout);
  const memory = new BatchMemory();
  const transfer = namingFile(name, () => transferBetween(store.layout, layout, memory));
  const decode = damage && decoderOf(root);
  const cursor = Cursor.forScan(store, handle, count);

  function load(index: number, at: number): number {
    const from = cursor.seek(index);
    const tail = cursor.tailAt(from, index);
    try {
      const size = transfer(cursor.view, from, tail, at);
      decode?.(memory.view, at);
      return size;
    } catch (error) {
      throw blameRecord(error, index);
    }
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- other sources have to wait
  async function* batches(): AsyncGenerator<RecordBatch> {
    try {
      for (let index = start, end = start + count; index < end;) {
        const firstIndex = index;
        let at = 0;
        let failure: unknown;
        try {
          for (; index < end && at < BATCH_BYTES; index++) at += load(index, at);
        } catch (error) {
          failure = error;
        }
        // The records before a bad one come out before its error.
        yield { view: new DataView(memory.view.buffer, 0, at), firstIndex };
        if (failure === undefined) continue;
        if (!damage || !isFixrecError(failure)) throw blameFile(inFile(failure, name), name);
        damage.add(index++, failure.message);
      }
    } finally {
      handle.close();
    }
  }
  return { name, root, count, batches: batches() };
}

/** Gives a function that throws unless the batch's record at `at` is a value of its type. */
function decoderOf(root: RootShape): (view: DataView, at: number) => unknown {
  if (!rootHasTail(root)) return rootJson(root);
  const { read } = rootAccess(root);
  return (view, at) => {
    const tail = tailAt(view, at, root.size);
    read(view, at, tail);
    checkTailIsUsedUp(tail, root.name);
  };
}

function transferBetween(stored: Layout, wanted: Layout, memory: BatchMemory): Transfer {
  const { size } = wanted;
  const asItIs: Transfer = (source, from, tail, to) => {
    const tailSize = tail ? tail.end - tail.start : 0;
    const wholeSize = tail ? size + TAIL_SIZE_BYTES + tailSize : size;
    const target = memory.withRoom(to, wholeSize);
    copy(source, from, target, to, size);
    if (tail) {
      target.setUint32(to + size, tailSize, true);
      copy(tail.view, tail.start, target, to + size + TAIL_SIZE_BYTES, tailSize);
    }
    return wholeSize;
  };
  if (stored.fingerprint === wanted.fingerprint) return asItIs;
  const [storedRoot, root] = [rootOf(stored), rootOf(wanted)];
  const convert = recordConverter(
    storedRoot,
    root,
    planConversion(storedRoot, root, { names: "to" }),
  );
  if (!rootHasTail(root)) {
    return (source, from, tail, to) => {
      convert(source, from, tail, memory.withRoom(to, size), to, undefined);
      return size;
    };
  }
  return (source, from, tail, to) => {
    const staged = stage(
      (target, at, _, targetTail) => convert(source, from, tail, target, at, targetTail),
      undefined,
      size,
    );
    try {
      return asItIs(staged.view, 0, staged.tail, to);
    } finally {
      unstage(staged);
    }
  };
}
