// The records of a record file, and then those of each later commit.
import { CommitWatch, type Followed, systemDisk } from "../../runtime/internal/files.js";
import { type Layout, rootOf } from "../../runtime/internal/values.js";
import type { RecordBatch, RecordSource } from "./record-source.js";
import { openStoredFile, type StoredFile } from "./stored-file.js";
import { storedSource } from "./stored-source.js";

interface FollowedOptions {
  readonly start?: number | undefined;
  /** Following ends after this many records. */
  readonly count?: number | undefined;
  /** Gives the layout for the records of the file, and of each one that replaces it with another. */
  layoutFor(stored: Layout): Layout;
}

/** Gives one source for as long as `layoutFor` gives one layout. It closes the file at the end. */
export function* followedSources(
  first: StoredFile,
  options: FollowedOptions,
): Generator<RecordSource> {
  const { name } = first;
  const { start = 0, count = Infinity } = options;
  const end = start + count;
  let [file, index, layout] = [first, start, options.layoutFor(first.store.layout)];
  const reader: Followed = {
    current: () => (index < end ? file : undefined),
    refresh() {
      const old = file;
      file = openStoredFile(name);
      old.handle.close();
      if (file.header.fingerprint !== old.header.fingerprint)
        layout = options.layoutFor(file.store.layout);
    },
  };
  const watch = new CommitWatch(systemDisk, name, reader);

  async function* batches({ fingerprint }: Layout): AsyncGenerator<RecordBatch> {
    while ((await watch.reach(index)) && layout.fingerprint === fingerprint) {
      // The watch still needs the file when the source has been read.
      const kept = { ...file, handle: { ...file.handle, close() {} } };
      yield* storedSource(kept, { start: index, count: end - index, layout }).batches;
      index = Math.min(file.store.count, end);
    }
  }

  try {
    do yield { name, root: rootOf(layout), batches: batches(layout) };
    while (index < end);
  } finally {
    file.handle.close();
  }
}
