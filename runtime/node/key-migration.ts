// What a migration does to a file's keys.
import type { Key } from "../codec.js";
import { FixrecError } from "../errors.js";
import { describeKey, hasKey } from "../keys/key-fields.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { match } from "../version/match.js";

interface KeyedLayout {
  readonly layout: Layout;
  readonly keys: readonly Key[];
}

/** Whether two lists have the same keys, in any order. */
export function areSameKeys(a: readonly Key[], b: readonly Key[]): boolean {
  const spell = (keys: readonly Key[]): string => keys.map(describeKey).sort().join();
  return spell(a) === spell(b);
}

/**
 * Throws `incompatible` unless `target` has each key of `stored`. A key follows the renaming of its
 * fields and may become unique, but one that stops being unique counts as dropped.
 */
export function refuseDroppedKeys(stored: KeyedLayout, target: KeyedLayout): void {
  const [from, to] = [rootOf(stored.layout), rootOf(target.layout)];
  const pairs =
    from.kind === "record" && to.kind === "record" ? match(from.fields, to.fields).pairs : [];
  const newNames = new Map(pairs.map(([source, { name }]) => [source.name, name]));
  const dropped = stored.keys.filter((key) => {
    const fields = key.fields.flatMap((name) => newNames.get(name) ?? []);
    return fields.length < key.fields.length || !hasKey(target.keys, { ...key, fields });
  });
  if (dropped.length === 0) return;
  const otherLosses =
    stored.layout.fingerprint === target.layout.fingerprint
      ? "The records do not change, so nothing else can be lost"
      : "That accepts every other loss too, so it is safer to remove a key in a migration that changes nothing else";
  throw new FixrecError(
    "incompatible",
    `converting ${from.name} would drop the file's ${dropped.map(describeKey).join(" and ")}, which the schema lacks; to accept that, pass allowLoss or --allow-loss. ${otherLosses}`,
  );
}
