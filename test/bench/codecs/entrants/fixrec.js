import { generateFixrec, importFixrec } from "../../harness/generate.js";
import { BATCH_BYTES } from "../entrants.js";

const schema = new URL("../schemas/records.fixrec", import.meta.url);

export function generate() {
  generateFixrec(schema);
}

async function load(record) {
  const generated = await importFixrec(schema);
  return {
    size: generated[record].size,
    sizeAt: generated[record].sizeAt,
    serialize: generated[`serialize${record}`],
    deserialize: generated[`deserialize${record}`],
  };
}

export const modes = {
  async reused(record) {
    const { size, sizeAt, serialize, deserialize } = await load(record);
    const bytes = new Uint8Array(BATCH_BYTES);
    return {
      write(value, start) {
        serialize(value, bytes, start);
        return start + (sizeAt ? sizeAt(bytes, start) : size);
      },
      read: (start) => deserialize(bytes, start),
    };
  },
  async new(record) {
    const { serialize, deserialize } = await load(record);
    // Not a static import: the name resolves only once `generate` has run.
    const { pooledBytes } = await import("fixrec");
    return { write: (value) => serialize(value, pooledBytes), read: deserialize };
  },
  async own(record) {
    const { serialize, deserialize } = await load(record);
    return { write: serialize, read: deserialize, only: "write" };
  },
};
