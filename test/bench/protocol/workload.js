import { drawValues } from "../codecs/workloads.js";

export const CHUNK_BYTES = 64 * 1024;
export const schema = new URL("../codecs/schemas/records.fixrec", import.meta.url);

/** A stream goes round and round these values, and its reader keeps the latest lap. */
export const ticks = drawValues("Tick");

/** `i & LAP_MASK` is the place of message `i` in its lap, whose length is a power of two. */
export const LAP_MASK = ticks.length - 1;
