// The records of a record file that a query finds, as lines of JSON.
import {
  checkCacheBytes,
  Cursor,
  inFile,
  recordReader,
  Searcher,
} from "../../runtime/internal/files.js";
import { codecFromLayout, isFixrecError, rootOf } from "../../runtime/internal/values.js";
import { CHUNK_LENGTH } from "./export/lines.js";
import { rootJson } from "./export/json/text.js";
import { blameFile, InputError } from "./input-error.js";
import { openStoredFile, type StoredFile } from "./stored-file.js";
import { type Condition, textQuery } from "./text-query.js";

interface MatchOptions {
  readonly reverse: boolean;
  /** The most matches to give. */
  readonly count: number;
}

/** Yields a line for each match, in chunks. The matches before a bad record come before its error. */
// eslint-disable-next-line @typescript-eslint/require-await -- a command's output is asynchronous
export async function* matchLines(
  name: string,
  conditions: readonly Condition[],
  { reverse, count }: MatchOptions,
): AsyncGenerator<string> {
  const file = openStoredFile(name);
  const { store, handle } = file;
  const { layout } = store;
  const root = rootOf(layout);
  let text = "";
  try {
    const cacheBytes = checkCacheBytes();
    const searcher = new Searcher(
      { handle, read: recordReader(layout, layout, rootJson(root), {}) },
      Cursor.forRandomAccess(store, handle, cacheBytes),
      codecFromLayout(layout),
      cacheBytes,
    );
    const matches = Searcher.find(() => searcher, textQuery(name, root, conditions), reverse);
    let left = count;
    for (const { index, value } of left > 0 ? matches : []) {
      text += `{"index":${index},"value":${value}}\n`;
      if (--left === 0) break;
      if (text.length < CHUNK_LENGTH) continue;
      yield text;
      text = "";
    }
    yield text;
  } catch (error) {
    yield text;
    throw explained(error, file);
  } finally {
    handle.close();
  }
}

function explained(error: unknown, { name, store }: StoredFile): unknown {
  if (!isFixrecError(error) || error.path === undefined)
    return blameFile(inFile(error, name), name);
  const lacksKey = error.path === store.layout.name && error.code === "invalid-value";
  const hint = lacksKey ? ". `fixrec migrate` gives a file the keys of its schema" : "";
  return new InputError(`${name}: ${error.message}${hint}`);
}
