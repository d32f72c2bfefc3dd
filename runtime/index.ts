export { pooledBytes } from "./buffer/pool.js";
export type { Codec } from "./codec.js";
export { FixrecError, type FixrecErrorCode } from "./errors.js";
export { codecFromLayout } from "./layout/codec-from-layout.js";
export type { Layout } from "./layout/layout.js";
export { atVersion } from "./version/at-version.js";
export { deserializeTagged, serializeTagged } from "./version/tagged.js";
export { RecordReader } from "./file/record-reader.js";
export type { ByteSource } from "./file/sources.js";
