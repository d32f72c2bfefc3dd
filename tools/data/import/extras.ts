// This module warns of the columns and keys that no field takes.
import { describe, type RecordShape, type RootShape } from "../../../runtime/internal/values.js";
import type { ImportSink } from "./contract.js";

const MAX_KEYS_NAMED = 20;

export type OnExtraKey = (key: string, record: RecordShape) => void;

export function extraWarning(name: string, extra: string, root: RootShape): string {
  return `${name}: ${extra} matches no field of ${root.name}, and is left out`;
}

/** Warns once of each key. Every record may bring new ones, so only the first few are named. */
export function extraKeyWarner(name: string, sink: ImportSink): OnExtraKey {
  const given = new Set<string>();
  return (key, record) => {
    const id = `${record.name}.${key}`;
    if (given.size > MAX_KEYS_NAMED || given.has(id)) return;
    given.add(id);
    sink.warn(
      given.size > MAX_KEYS_NAMED
        ? `${name}: more keys match no field, and are left out`
        : extraWarning(name, `key ${describe(key)}`, record),
    );
  };
}
