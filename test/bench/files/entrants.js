/**
 * An entrant is a module in entrants/ that exports:
 *
 * - `append(path, count)`, which makes a file of `count` values with one durable commit.
 * - `open(path, cacheBytes)`, which gives `{ get(index), scan(sink), sum(), close() }`.
 *
 * workload.js says which record the values are of.
 */
export const entrants = {
  fixrec: { hasCache: true },
  "better-sqlite3": { hasCache: true },
  lmdb: { hasCache: false },
};

export const schema = new URL("../codecs/schemas/records.fixrec", import.meta.url);
