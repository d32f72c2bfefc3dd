export { readArray, writeArray, type WriteArrayOptions } from "./arrays.js";
export type { MigrateOptions } from "./migrate.js";
export {
  type CreateOptions,
  type OpenOptions,
  type OpenRawOptions,
  RecordFile,
} from "./record-file.js";
