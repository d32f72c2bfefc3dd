import { isNativeAccelerationEnabled, Packr, REUSE_BUFFER_MODE } from "msgpackr";
import { BATCH_BYTES } from "../entrants.js";

if (!isNativeAccelerationEnabled) console.error("msgpackr is running without its native add-on.");

// Shared structures keep the field names out of the messages.
const packr = new Packr({ structures: [] });

export const modes = {
  reused() {
    const bytes = Buffer.alloc(BATCH_BYTES);
    return {
      write(value, start) {
        if (start === 0) packr.useBuffer(bytes);
        return packr.pack(value, REUSE_BUFFER_MODE).end;
      },
      // Each record begins at a multiple of 8.
      read: (start, end) => packr.unpack(bytes, { start: (start + 7) & ~7, end }),
    };
  },
  new: () => ({ write: (value) => packr.pack(value), read: (message) => packr.unpack(message) }),
};
