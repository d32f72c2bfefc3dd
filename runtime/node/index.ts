export { readArray, writeArray } from "./arrays.js";
export type {
  CompactOptions,
  CreateOptions,
  MigrateOptions,
  OpenOptions,
  OpenRawOptions,
  WriteArrayOptions,
} from "./options.js";
export { RecordFile } from "./record-file.js";
