// The records of a record file, each through its checksum.
import {
  copy,
  isFixrecError,
  type Layout,
  planConversion,
  rootOf,
  run,
} from "../../runtime/internal/values.js";
import { Cursor, inFile } from "../../runtime/internal/files.js";
import { counted } from "../report/wording.js";
import type { DamageList } from "./damage.js";
import { blameFile, InputError, namingFile } from "./input-error.js";
import { rootJson } from "./export/json/text.js";
import { blameRecord, type RecordBatch, type RecordSource } from "./record-source.js";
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

type Transfer = (source: DataView, from: number, target: DataView, to: number) => void;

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
  const { size } = root;
  const transfer = namingFile(name, () => transferBetween(store.layout, layout));
  const decode = damage && rootJson(root);
  const cursor = Cursor.forScan(store, handle, count);
  const view = new DataView(new ArrayBuffer(Math.ceil(BATCH_BYTES / size) * size));

  function load(index: number, at: number): void {
    const from = cursor.seek(index);
    try {
      transfer(cursor.view, from, view, at);
      decode?.(view, at);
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
          for (; index < end && at < view.byteLength; index++, at += size) load(index, at);
        } catch (error) {
          failure = error;
        }
        // The records before a bad one come out before its error.
        yield { view: new DataView(view.buffer, 0, at), firstIndex };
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

function transferBetween(stored: Layout, wanted: Layout): Transfer {
  if (stored.fingerprint === wanted.fingerprint) {
    const { size } = stored;
    return (source, from, target, to) => copy(source, from, target, to, size);
  }
  const steps = planConversion(rootOf(stored), rootOf(wanted), { names: "to" });
  return (source, from, target, to) => run(steps, source, from, target, to);
}
