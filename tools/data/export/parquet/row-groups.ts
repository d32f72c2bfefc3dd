// This module gathers records into row groups, whose size bounds the memory of an export.
import { inFile } from "../../../../runtime/internal/files.js";
import { checkTailIsUsedUp, rootHasTail } from "../../../../runtime/internal/values.js";
import { blameRecord, type RecordSource, tailAt } from "../../record-source.js";
import type { Column } from "./schema.js";

// A row group ends at whichever limit comes first, but holds at least one record.
export const GROUP_ROWS = 65_536;
const GROUP_VALUES = 96 * 1024;
const GROUP_BYTES = 4 * 1024 * 1024;

interface RowGroup {
  /** The values of each column. */
  readonly values: readonly unknown[][];
  readonly largestTailBytes: number;
}

/** Each row group is valid until the next one is asked for. */
export async function* rowGroups(
  source: RecordSource,
  columns: readonly Column[],
): AsyncGenerator<RowGroup> {
  const { name, size } = source.root;
  const hasTail = rootHasTail(source.root);
  const values = columns.map((): unknown[] => []);
  const unbounded = values.filter((_, i) => columns[i]!.maxValues === Infinity);
  const rowValues = columns
    .filter(({ maxValues }) => maxValues < Infinity)
    .reduce((sum, { maxValues }) => sum + maxValues, 0);
  let [groupValues, groupBytes, largestTailBytes] = [0, 0, 0];
  for await (const { view, firstIndex } of source.batches) {
    for (let at = 0, index = firstIndex; at < view.byteLength; index++) {
      const tail = hasTail ? tailAt(view, at, size) : undefined;
      try {
        for (let i = 0; i < columns.length; i++) values[i]!.push(columns[i]!.read(view, at, tail));
        if (tail) checkTailIsUsedUp(tail, name);
      } catch (error) {
        throw inFile(blameRecord(error, index), source.name);
      }
      at = tail ? tail.end : at + size;
      groupValues += rowValues;
      groupBytes += size;
      if (tail) {
        for (const column of unbounded) groupValues += countValues(column.at(-1));
        groupBytes += tail.end - tail.start;
        largestTailBytes = Math.max(largestTailBytes, tail.end - tail.start);
      }
      if (values[0]!.length < GROUP_ROWS && groupValues < GROUP_VALUES && groupBytes < GROUP_BYTES)
        continue;
      yield { values, largestTailBytes };
      for (const column of values) column.length = 0;
      groupValues = groupBytes = largestTailBytes = 0;
    }
  }
  if (values[0]!.length > 0) yield { values, largestTailBytes };
}

/** Counts the scalars in a value. An empty list takes the place of one. */
function countValues(value: unknown): number {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return 1;
  const parts: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return parts.reduce<number>((sum, part) => sum + countValues(part), 0) || 1;
}
