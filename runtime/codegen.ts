// What generated code calls. Users commit that code, so nothing here may change or go.
export { getBigint, setBigint } from "./buffer/bigints.js";
export { readBytes, readTyped, typed, writeBytes, writeTyped, zero } from "./buffer/bulk.js";
export { date, dateText, readTimestamp, timestamp } from "./buffer/calendar.js";
export { badInteger, badType, bool, f32, i64, integer, u64 } from "./buffer/checks.js";
export { badKind, badName, badNumber, numbersByName, unnamed } from "./buffer/choices.js";
export { array, blank, count, isPresent, list } from "./buffer/containers.js";
export { readDecimal, writeDecimal } from "./buffer/decimal.js";
export { fromWire, toWire, within } from "./buffer/faults.js";
export {
  getBits,
  getInteger,
  putBits,
  readFlags,
  readSafeInteger,
  setInteger,
} from "./buffer/integers.js";
export { checkBounds, cheapView, readCopy, viewOf, writeCopy } from "./buffer/memory.js";
export { readText } from "./buffer/text-read.js";
export { ASCII, LATIN1, SPACES, STRICT } from "./buffer/text-rules.js";
export { writeText } from "./buffer/text-write.js";
export { readUuid, writeUuid } from "./buffer/uuid.js";
export type { Codec } from "./codec.js";
export type { Definition } from "./layout/layout.js";
export type { Protocol } from "./protocol/protocol.js";
