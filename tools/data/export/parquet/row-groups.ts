// This module gathers records into row groups, whose size bounds the memory of an export.
import { inFile } from "../../../../runtime/internal/files.js";
import { checkTailIsUsedUp, rootHasTail } from "../../../../runtime/internal/values.js";
import { blameRecord, type RecordSource, tailAt } from "../../record-source.js";
import type { Table } from "./schema.js";

// A row group ends at whichever limit comes first, but holds at least one record.
const GROUP_ROWS = 128 * 1024;
const GROUP_BYTES = 24 * 1024 * 1024;
/** A column is copied several times while it is compressed. */
const COLUMN_BYTES = 8 * 1024 * 1024;
/** The columns are measured whenever they have taken this many more entries and bytes. */
const MEASURING_INTERVAL = 64 * 1024;

/** Fills the table with one row group after another, and yields the number of rows in each. */
export async function* rowGroups(source: RecordSource, table: Table): AsyncGenerator<number> {
  const { name, size } = source.root;
  const hasTail = rootHasTail(source.root);
  let rowCount = 0;
  let unmeasured = 0;

  /** Adds the record at `at`, and gives the offset of the next. */
  function addRow(view: DataView, at: number): number {
    const tail = hasTail ? tailAt(view, at, size) : undefined;
    const end = tail ? tail.end : at + size;
    unmeasured += table.addRow(view, at, tail) + end - at;
    if (tail) checkTailIsUsedUp(tail, name);
    rowCount++;
    return end;
  }

  function isFull(): boolean {
    if (rowCount === GROUP_ROWS) return true;
    if (unmeasured < MEASURING_INTERVAL) return false;
    unmeasured = 0;
    const sizes = table.columns.map((column) => column.sizeInBytes());
    return (
      sizes.some((bytes) => bytes >= COLUMN_BYTES) ||
      sizes.reduce((sum, bytes) => sum + bytes, 0) >= GROUP_BYTES
    );
  }

  for await (const { view, firstIndex } of source.batches) {
    for (let at = 0, index = firstIndex, end = view.byteLength; at < end; index++) {
      try {
        at = addRow(view, at);
      } catch (error) {
        throw inFile(blameRecord(error, index), source.name);
      }
      if (!isFull()) continue;
      yield rowCount;
      for (const column of table.columns) column.clear();
      rowCount = 0;
    }
  }
  if (rowCount > 0) yield rowCount;
}
