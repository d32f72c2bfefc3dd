import { isDeepStrictEqual } from "node:util";
import { FixrecError, isFixrecError, reasonOf } from "../errors.js";
import { inRecord } from "../file/reading.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { planConversion } from "../version/plan.js";
import { run, type Step } from "../version/steps.js";
import { Cursor } from "./cursor.js";
import type { Disk, Handle } from "./disk.js";
import { inFile, openLocked, openStoreToChange, syncName } from "./handles.js";
import { NewFile } from "./new-file.js";
import type { MigrateOptions } from "./options.js";
import { Writer } from "./writer.js";

export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** Puts the record with this index at `at`. */
export type CopyRecord = (target: DataView, at: number, index: number) => void;

const BYTES_BETWEEN_REPORTS = 4 * 1024 * 1024;

/**
 * Rewrites a file in `layout`, and gives false if it has that one already. It pauses to report its
 * progress, and a caller that stops there leaves the file as it was.
 */
export function* migrateFile(
  disk: Disk,
  path: string,
  layout: Layout,
  options: MigrateOptions,
): Generator<Progress, boolean, void> {
  const { allowLoss = false, lock = true } = options;
  const handle = openLocked(disk, path, lock);
  let target: NewFile | undefined;
  try {
    const { store } = openStoreToChange(handle);
    if (isDeepStrictEqual(store.layout, layout)) {
      syncName(disk, path);
      return false;
    }
    const conversion = new Conversion(store.layout, layout, allowLoss);
    target = new NewFile(disk, path, { overwrite: true, lock, replaced: handle });
    const cursor = Cursor.forScan(store, handle, store.count);
    const contents = { layout, count: store.count, checksums: store.checksum !== undefined };
    yield* writeRecords(target.handle, contents, (view, at, index) => {
      const from = cursor.seek(index);
      conversion.convert(cursor.view, from, view, at, index);
    });
    target.publish();
    return true;
  } catch (error) {
    throw inFile(error, path);
  } finally {
    (target ?? handle).close();
  }
}

/** Fills an empty file with `count` records, and pauses to report its progress. */
export function* writeRecords(
  handle: Handle,
  { layout, count, checksums }: { layout: Layout; count: number; checksums: boolean },
  copyRecord: CopyRecord,
): Generator<Progress, void, void> {
  const writer = Writer.create(handle, layout, checksums);
  const step = Math.ceil(BYTES_BETWEEN_REPORTS / writer.stride);
  for (let done = 0; done < count;) {
    for (const end = Math.min(done + step, count); done < end; done++)
      writer.append(copyRecord, done);
    yield { done, total: count };
  }
  writer.commit();
}

/** Points at `allowLoss` only where that would help. */
class Conversion {
  readonly #lossy: Step[];
  readonly #steps: Step[];

  constructor(from: Layout, to: Layout, allowLoss: boolean) {
    const plan = (lossless: boolean): Step[] =>
      planConversion(rootOf(from), rootOf(to), { names: "to", lossless });
    this.#lossy = plan(false);
    try {
      this.#steps = allowLoss ? this.#lossy : plan(true);
    } catch (error) {
      throw withLossHint(error);
    }
  }

  convert(source: DataView, from: number, target: DataView, to: number, index: number): void {
    try {
      run(this.#steps, source, from, target, to);
    } catch (loss) {
      try {
        run(this.#lossy, source, from, target, to);
      } catch (error) {
        throw inRecord(error, index);
      }
      throw withLossHint(inRecord(loss, index));
    }
  }
}

function withLossHint(error: unknown): unknown {
  if (!isFixrecError(error)) return error;
  return new FixrecError(
    error.code,
    `${reasonOf(error)}; to accept the loss, pass allowLoss or --allow-loss`,
    { ...error },
  );
}
