import { isDeepStrictEqual } from "node:util";
import { checkDrop } from "../file/dropped-fields.js";
import { Cursor } from "./cursor.js";
import type { Disk } from "./disk.js";
import { Migration, type MigrationTarget } from "./migration-rules.js";
import type { MigrateOptions } from "./options.js";
import { type CopyRecord, type Progress, rewriteFile } from "./rewrite.js";

/**
 * Rewrites a file in the layout of `known`, and gives false if it has that one already. It pauses to
 * report its progress, and a caller that stops there leaves the file as it was.
 */
export function* migrateFile(
  disk: Disk,
  path: string,
  known: MigrationTarget,
  options: MigrateOptions,
  warn: (message: string) => void,
): Generator<Progress, boolean, void> {
  const { allowLoss = false, lock = true } = options;
  const drop = checkDrop(options.drop);
  const { layout } = known;
  let warnings: readonly string[] = [];
  const isChanged = yield* rewriteFile(disk, path, lock, ({ store }, handle) => {
    if (isDeepStrictEqual(store.layout, layout)) return undefined;
    const migration = new Migration(store.layout, known, drop, allowLoss);
    warnings = migration.warnings;
    const cursor = Cursor.forScan(store, handle, store.count);
    const copyRecord: CopyRecord = (view, at, index, tail) => {
      const from = cursor.seek(index);
      migration.convert(cursor.view, from, cursor.tailAt(from, index), view, at, tail, index);
    };
    return { layout, count: store.count, checksums: store.checksum !== undefined, copyRecord };
  });
  for (const warning of warnings) warn(`${path}: ${warning}`);
  return isChanged;
}
