// An output receives the imported records. Until `commit`, closing it leaves the file as it was.
import type { Codec, Key } from "../../../runtime/internal/values.js";
import {
  attachToWrite,
  closingOnError,
  type Handle,
  isLost,
  NewFile,
  openLocked,
  systemDisk,
  Writer,
} from "../../../runtime/internal/files.js";
import { InputError } from "../input-error.js";
import { inspectOutput } from "../replacing.js";
import { isStandardOutput } from "../standard-streams.js";
import type { Appender } from "./contract.js";
import { rawAppender, rawEnd } from "./raw-output.js";

export interface OutputOptions {
  readonly raw?: boolean | undefined;
  readonly append?: boolean | undefined;
  readonly force?: boolean | undefined;
  readonly lock: boolean;
  /** A new record file gets these keys, and one that is appended to must have them. */
  readonly keys: readonly Key[];
  /** The output must not be one of these files. */
  readonly inputs: readonly string[];
}

export interface Output extends Appender {
  close(): void;
}

/** Says early what `openOutput` would refuse. Gives whether the file exists. */
export function checkOutput(file: string, { append, force, raw, inputs }: OutputOptions): boolean {
  const occupant = isStandardOutput(file) ? "special" : inspectOutput(file, inputs);
  if (occupant === "special") {
    throw new InputError(`cannot write ${file}: --out must name an ordinary file`);
  }
  if (occupant === "nothing") return false;
  if (occupant === "record file" && append && raw) {
    throw new InputError(`${file} is a record file, with a header: append to it without --raw`);
  }
  if (append || force) return true;
  throw new InputError(`${file} already exists: --force replaces it, and --append adds to it`);
}

export function openOutput(file: string, codec: Codec<unknown>, options: OutputOptions): Output {
  if (!checkOutput(file, options) || !options.append) return newOutput(file, codec, options);
  return (options.raw ? extendRaw : extendStored)(file, codec, options);
}

function newOutput(file: string, codec: Codec<unknown>, options: OutputOptions): Output {
  const { force = false, keys, lock, raw } = options;
  const target = new NewFile(systemDisk, file, { overwrite: force, lock });
  const records = closingOnError(target, file, () =>
    raw
      ? rawAppender(target.handle, codec, 0)
      : storedAppender(Writer.create(target.handle, codec.layout, true, keys), codec),
  );
  return {
    ...records,
    commit() {
      records.commit();
      target.publish();
    },
    close: () => target.close(),
  };
}

function extendStored(file: string, codec: Codec<unknown>, { keys, lock }: OutputOptions): Output {
  const { handle, store } = attachToWrite(systemDisk, file, codec.layout, lock, keys);
  return {
    ...storedAppender(store, codec),
    commit() {
      checkStillThere(file, handle);
      store.commit();
    },
    close() {
      // After a failed commit the writer is not dirty, and what the disk holds must stay.
      if (store.isDirty) store.rollback();
      handle.close();
    },
  };
}

function extendRaw(file: string, codec: Codec<unknown>, { lock }: OutputOptions): Output {
  const handle = openLocked(systemDisk, file, lock);
  const start = closingOnError(handle, file, () => rawEnd(file, handle, codec));
  const records = rawAppender(handle, codec, start);
  let isCommitted = false;
  return {
    ...records,
    commit() {
      checkStillThere(file, handle);
      records.commit();
      handle.sync();
      isCommitted = true;
    },
    close() {
      try {
        if (!isCommitted && handle.size() > start) handle.truncate(start);
      } finally {
        handle.close();
      }
    },
  };
}

function checkStillThere(file: string, handle: Handle): void {
  if (!isLost(systemDisk, file, handle)) return;
  throw new InputError(
    `${file} was removed or replaced during the import, so nothing was appended`,
  );
}

function storedAppender(writer: Writer, { $write }: Codec<unknown>): Appender {
  return { append: (value) => writer.append($write, value), commit: () => writer.commit() };
}
