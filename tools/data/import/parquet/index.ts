// This module imports a Parquet file, one row group after another.
import { setImmediate } from "node:timers/promises";
import { parquetSchema } from "hyparquet";
import {
  describe,
  isFixrecError,
  reasonOf,
  type RootShape,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import { listingBadCells } from "../bad-cells.js";
import type { ImportOptions, ImportSink } from "../contract.js";
import { extraKeyWarner, extraWarning } from "../extras.js";
import type { InputFile } from "../input-file.js";
import { assembler } from "./assembler.js";
import { columnTree, type Leaf } from "./columns.js";
import { inFooter, readFooter } from "./footer.js";
import { LeafCursor } from "./pages.js";
import { ParquetPlan } from "./plan.js";

/** After this many rows, the import shows its progress and lets a Ctrl-C be heard. */
const ROWS_A_TURN = 4096;

export async function importParquet(
  file: InputFile,
  root: RootShape,
  options: ImportOptions,
  sink: ImportSink,
  onProgress: (share: number) => void,
): Promise<void> {
  const metadata = await readFooter(file);
  const columns = inFooter(file.name, () => columnTree(parquetSchema(metadata)));
  const errors: unknown[] = [];
  const plan = planFor(
    file.name,
    () =>
      new ParquetPlan(columns, root, options, {
        onExtraColumn: (path, owner) =>
          sink.warn(extraWarning(file.name, `column ${describe(path)}`, owner)),
        onExtraKey: extraKeyWarner(file.name, sink),
        onBadValue: (error) => errors.push(error),
      }),
  );
  const add = (stored: unknown): void => {
    try {
      const value = plan.convert(stored);
      if (errors.length === 0) sink.add(value);
    } catch (error) {
      errors.push(error);
    }
  };

  await listingBadCells(async (onBadCell) => {
    let row = 0;
    for (const group of metadata.row_groups) {
      const lastRow = row + Number(group.num_rows);
      const rows = `rows ${row + 1} to ${lastRow}`;
      const cursors = new Map<Leaf, LeafCursor>();
      for (const leaf of plan.leaves)
        cursors.set(leaf, await LeafCursor.open(file, leaf, group.columns, rows));
      const nextRow = assembler(columns, cursors);
      while (row < lastRow) {
        add(nextRow());
        row++;
        while (errors.length > 0)
          onBadCell(rowFault(errors.shift(), `${file.name}: row ${row}`, plan));
        if (row % ROWS_A_TURN > 0) continue;
        onProgress(row / Number(metadata.num_rows));
        await setImmediate();
      }
      for (const cursor of cursors.values()) cursor.checkIsUsedUp();
    }
  });
}

function planFor(name: string, make: () => ParquetPlan): ParquetPlan {
  try {
    return make();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

/** The plan's errors have a column's path, and the codec's have the root's name and a field's path. */
function rowFault(error: unknown, place: string, { columnOfField }: ParquetPlan): InputError {
  if (!isFixrecError(error)) throw error;
  const { path = "" } = error;
  let column = path.replace(/^\w*\.?/, "");
  if (!path.startsWith(".")) {
    const isWithin = (field: string): boolean =>
      `${column}.`.replace("[", ".").startsWith(`${field}.`);
    const [field = "", name = ""] = [...columnOfField].find(([field]) => isWithin(field)) ?? [];
    column = name + column.slice(field.length);
  }
  return new InputError(`${place}${column && `, column ${describe(column)}`}: ${reasonOf(error)}`);
}
