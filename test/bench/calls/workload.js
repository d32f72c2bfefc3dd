export const schema = new URL("store.fixrec", import.meta.url);

/** The callers go round and round these entries, and ask for each by its key. */
export const entries = Array.from({ length: 1024 }, (_, i) => ({
  id: 1 + i * 7919,
  price: 0.25 + i * 1.5,
  key: `customer-${i * 31}`,
}));

export const table = new Map(entries.map((entry) => [entry.key, entry]));

/** Makes `count` calls, of which `width` are under way at a time. `call` gets each one's number. */
export async function callMany(count, width, call) {
  let next = 0;
  async function callInTurn() {
    while (next < count) await call(next++);
  }
  await Promise.all(Array.from({ length: width }, callInTurn));
}
