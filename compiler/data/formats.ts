import type { RecordSource } from "./record-source.js";

export type Encoder = (source: RecordSource) => AsyncIterable<string | Uint8Array>;

/** The first is the default. Each is loaded when it is asked for. */
export const EXPORT_FORMATS = {
  jsonl: async () => (await import("./json-lines.js")).jsonLines,
} satisfies Record<string, () => Promise<Encoder>>;
