import { BATCH_BYTES } from "../entrants.js";

// A JSON number cannot hold 64 bits exactly.
const skipped = new Set(["Sample"]);

export const modes = {
  reused(record) {
    if (skipped.has(record)) return undefined;
    const bytes = Buffer.alloc(BATCH_BYTES);
    return {
      write: (value, start) => start + bytes.write(JSON.stringify(value), start),
      read: (start, end) => JSON.parse(bytes.toString("utf8", start, end)),
    };
  },
  new(record) {
    if (skipped.has(record)) return undefined;
    return {
      write: (value) => Buffer.from(JSON.stringify(value)),
      read: (message) => JSON.parse(message.toString()),
    };
  },
};
