export { readArray, writeArray } from "./arrays.js";
export type {
  CompactOptions,
  CreateOptions,
  MigrateOptions,
  OpenOptions,
  OpenRawOptions,
  ReadArrayOptions,
  WriteArrayOptions,
} from "./options.js";
export { RecordFile } from "./record-file.js";
