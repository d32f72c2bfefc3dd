// The rows above a header are skipped as titles, but a sort may have moved records there.
import { isFixrecError } from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import { AmbiguousText } from "../scalars/index.js";
import type { Column } from "./column.js";
import type { Row } from "./row.js";

/** Whether the row reads as a whole record, with a filled field that is no string. */
export function readsAsRecord(row: Row, columns: readonly Column[]): boolean {
  let hasValue = false;
  for (const { index, isText, read, check } of columns) {
    if (index >= row.cells.length) return false;
    let value: unknown;
    try {
      value = read(row);
      check?.(value);
    } catch (error) {
      if (!(error instanceof InputError) && !isFixrecError(error)) throw error;
      if (!(error instanceof AmbiguousText)) return false;
    }
    hasValue ||= !isText && value !== null && row.cells[index]!.trim() !== "";
  }
  return hasValue;
}

/** Refuses two or more records above the header, and gives a warning for one. */
export function titleWarning(
  name: string,
  records: readonly Row[],
  headerLine: number,
): string | undefined {
  const [first, second] = records;
  if (!first) return undefined;
  const place = `${name}: line ${first.line}`;
  const above = `above the header on line ${headerLine}`;
  const advice = `move the header to the top, or give --skip-lines ${headerLine - 1} to skip titles`;
  if (second)
    throw new InputError(`${place}: ${records.length} rows ${above} read as records; ${advice}`);
  return `${place}: this row ${above} reads as a record, and is left out; ${advice}`;
}
