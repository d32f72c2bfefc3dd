// What generated code calls. Users commit that code, so nothing here may change or go.
export {
  bigintOf,
  getBigint,
  getCount,
  getWideInteger,
  setBigint,
  setCount,
  setWideInteger,
} from "./buffer/bigints.js";
export { readBytes, readTyped, typed, writeBytes, writeTyped, zero } from "./buffer/bulk.js";
export {
  date,
  dateCount,
  dateText,
  fineTime,
  readTimestamp,
  timeCount,
  timeOfCount,
  timestamp,
} from "./buffer/calendar.js";
export { badInteger, badType, bigint, bool, f32, i64, integer, u64 } from "./buffer/checks.js";
export { badKind, badName, badNumber, numbersByName, unnamed } from "./buffer/choices.js";
export { EBCDIC, readCodePage, WINDOWS_1252, writeCodePage } from "./buffer/code-pages.js";
export { readComp3, writeComp3 } from "./buffer/comp3.js";
export {
  array,
  badNull,
  blank,
  count,
  isNan,
  isPresent,
  list,
  repeat,
} from "./buffer/containers.js";
export { decimalOf, readDecimal, readRescaled, writeDecimal } from "./buffer/decimal.js";
export { badValue, fromWire, toWire, within } from "./buffer/faults.js";
export { f16, getFloat16, setFloat16 } from "./buffer/half.js";
export {
  getBits,
  getInteger,
  isSet,
  putBits,
  readFlags,
  readSafeInteger,
  setInteger,
} from "./buffer/integers.js";
export { checkBounds, cheapView, readCopy, viewOf, writeCopy } from "./buffer/memory.js";
export type { Tail } from "./buffer/tail.js";
export {
  readTailBytes,
  readTailText,
  reserveText,
  writeTailBytes,
  writeTailText,
} from "./buffer/tail-content.js";
export { readText, trimEnd } from "./buffer/text-read.js";
export { ASCII, LATIN1, SPACES, STRICT, UNPADDED } from "./buffer/text-rules.js";
export { beginTexts, endTexts } from "./buffer/text-run.js";
export { writeText } from "./buffer/text-write.js";
export { readUtf16, writeUtf16 } from "./buffer/utf16.js";
export { readUuid, writeUuid } from "./buffer/uuid.js";
export {
  type Allocate,
  readWhole,
  sizeAt,
  sizeOfWhole,
  tailForField,
  writeWhole,
} from "./buffer/whole.js";
export type { AllocatingCodec, Codec, KeyQuery, Ref, TailCodec } from "./codec.js";
export type { Definition } from "./layout/layout.js";
export type { Protocol, ProtocolWithCalls } from "./protocol/protocol.js";
