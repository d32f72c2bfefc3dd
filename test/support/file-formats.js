// The kinds of record file. Tests of durability and of damage run once for each entry.
import { codecFromLayout } from "fixrec";

const entry = (id) => ({ id, note: `entry ${id}` });

/**
 * `schema` declares `Entry`, with the given type of id and size of note, and `entry` makes a value.
 * `version` is that of the file's format, and `appendSyncs` is what a small appending commit takes.
 * `keys` repeats the schema's keys, since a layout has none.
 */
export const formats = [
  {
    name: "fixed records",
    version: 1,
    appendSyncs: 3,
    schema: (id, noteBytes) => `record Entry { id: ${id}; note: string(${noteBytes}); }`,
    entry,
  },
  {
    name: "tails",
    version: 2,
    appendSyncs: 2,
    schema: (id, noteBytes) =>
      `record Entry { id: ${id}; note: string(${noteBytes}); story: string(..); }`,
    // Every third tail is empty.
    entry: (id) => ({ ...entry(id), story: `story ${id}.`.repeat(id % 3) }),
  },
  {
    name: "keys",
    version: 2,
    appendSyncs: 2,
    schema: (id, noteBytes) =>
      `record Entry { id: ${id} @index; note: string(${noteBytes}) @index; }`,
    keys: [{ fields: ["id"] }, { fields: ["note"] }],
    entry,
  },
];

/** Makes a format's codec from its layout, which is far quicker than to generate it. */
export function codecOf({ keys }, layout) {
  return Object.assign(codecFromLayout(layout), keys && { $keys: keys });
}
