import { isDeepStrictEqual } from "node:util";
import { checkDrop } from "../file/dropped-fields.js";
import { Cursor } from "./cursor.js";
import type { Disk } from "./disk.js";
import { areSameKeys, refuseDroppedKeys } from "./key-migration.js";
import { Migration, type MigrationTarget } from "./migration-rules.js";
import type { MigrateOptions } from "./options.js";
import type { Progress } from "./progress.js";
import { contentsOf, type CopyRecord, rewriteFile } from "./rewrite.js";

const LOST_KEYS = "the definitions of the file's keys were lost, so it has only the schema's now";

/**
 * Rewrites a file with the layout and the keys of `known`, and gives false if it has both already. It
 * pauses to report its progress, and a caller that stops there leaves the file as it was.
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
  const { layout, $keys: keys = [] } = known;
  const warnings: string[] = [];
  const isChanged = yield* rewriteFile(disk, path, lock, ({ store }, handle) => {
    const { keys: storedKeys = [], damage } = store.index ?? {};
    const hasLayout = isDeepStrictEqual(store.layout, layout);
    if (hasLayout && areSameKeys(storedKeys, keys) && !damage) return undefined;
    const migration = hasLayout ? undefined : new Migration(store.layout, known, drop, allowLoss);
    if (!allowLoss) refuseDroppedKeys({ layout: store.layout, keys: storedKeys }, { layout, keys });
    if (damage && storedKeys.length === 0) warnings.push(LOST_KEYS);
    if (!migration) return contentsOf(store, handle, keys);
    warnings.push(...migration.warnings);
    const { count, checksum } = store;
    const cursor = Cursor.forScan(store, handle, count);
    const copyRecord: CopyRecord = (view, at, index, tail) => {
      const from = cursor.seek(index);
      migration.convert(cursor.view, from, cursor.tailAt(from, index), view, at, tail, index);
    };
    return { layout, keys, count, checksums: checksum !== undefined, copyRecord };
  });
  for (const warning of warnings) warn(`${path}: ${warning}`);
  return isChanged;
}
