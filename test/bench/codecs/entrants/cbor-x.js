import { Encoder, isNativeAccelerationEnabled, REUSE_BUFFER_MODE } from "cbor-x";
import { BATCH_BYTES } from "../entrants.js";

if (!isNativeAccelerationEnabled) console.error("cbor-x is running without its native add-on.");

// Shared structures keep the field names out of the messages.
const encoder = new Encoder({ structures: [] });

export const modes = {
  reused() {
    const bytes = Buffer.alloc(BATCH_BYTES);
    const slices = [];
    return {
      write(value, start) {
        if (start === 0) encoder.useBuffer(bytes);
        return encoder.encode(value, REUSE_BUFFER_MODE).end;
      },
      // It cannot decode from an offset, so each record, which begins at a multiple of 8, keeps
      // one slice, and with it the DataView that cbor-x leaves there.
      read: (start, end, index) =>
        encoder.decode((slices[index] ??= bytes.subarray((start + 7) & ~7, end))),
    };
  },
  new: () => ({
    write: (value) => encoder.encode(value),
    read: (message) => encoder.decode(message),
  }),
};
