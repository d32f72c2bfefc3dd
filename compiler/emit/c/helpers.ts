// This module holds the C that headers share. Each piece has its own guard, so any headers can be
// included together. That holds for the headers of earlier releases too, so a helper that has been
// released keeps its parameters and its behaviour, and a new need takes a new name.
import type { Lines } from "../common/code.js";
import { CONTENT_HELPERS } from "./content-helpers.js";
import { NUMBER_HELPERS } from "./number-helpers.js";
import { TAIL_HELPERS } from "./tail-helpers.js";
import { TEXT_HELPERS } from "./text-helpers.js";
import { FLOATS } from "./types.js";
import { VERSION_HELPERS } from "./version-helpers.js";

const LITTLE_HOST =
  "#if defined(__GNUC__) && defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__";

function floatHelpers(bits: 32 | 64): Record<string, string> {
  const { type } = FLOATS[bits];
  return {
    [`fixrec_bits_of_f${bits}`]: `
static inline uint${bits}_t fixrec_bits_of_f${bits}(${type} number) {
    uint${bits}_t raw;
    memcpy(&raw, &number, sizeof raw);
    return raw;
}`,
    [`fixrec_f${bits}_of_bits`]: `
static inline ${type} fixrec_f${bits}_of_bits(uint${bits}_t raw) {
    ${type} number;
    memcpy(&number, &raw, sizeof number);
    return number;
}`,
  };
}

/** A helper's key is the name whose use calls for it. Each stands after those that it uses. */
const HELPERS: Readonly<Record<string, string>> = {
  fixrec_fail: `
typedef enum fixrec_error {
    FIXREC_OK = 0,
    /** The buffer is smaller than the record. */
    FIXREC_SHORT_BUFFER = 1,
    /** Encoding met a value that its field cannot hold. */
    FIXREC_BAD_VALUE = 2,
    /** Decoding met bytes that stand for no value. */
    FIXREC_BAD_BYTES = 3
} fixrec_error;

static inline fixrec_error fixrec_fail(fixrec_error error, const char *name, const char **field) {
    if (field) *field = name;
    return error;
}`,
  fixrec_store_le: `
static inline void fixrec_store_le(uint8_t *bytes, size_t size, uint64_t raw) {
${LITTLE_HOST}
    memcpy(bytes, &raw, size);
#else
    for (size_t i = 0; i < size; i++) bytes[i] = (uint8_t)(raw >> (8 * i));
#endif
}`,
  fixrec_store_be: `
static inline void fixrec_store_be(uint8_t *bytes, size_t size, uint64_t raw) {
${LITTLE_HOST}
    raw = __builtin_bswap64(raw << (64 - 8 * size));
    memcpy(bytes, &raw, size);
#else
    for (size_t i = 0; i < size; i++) bytes[size - 1 - i] = (uint8_t)(raw >> (8 * i));
#endif
}`,
  fixrec_load_le: `
static inline uint64_t fixrec_load_le(const uint8_t *bytes, size_t size) {
    uint64_t raw = 0;
${LITTLE_HOST}
    memcpy(&raw, bytes, size);
#else
    for (size_t i = 0; i < size; i++) raw |= (uint64_t)bytes[i] << (8 * i);
#endif
    return raw;
}`,
  fixrec_load_be: `
static inline uint64_t fixrec_load_be(const uint8_t *bytes, size_t size) {
    uint64_t raw = 0;
${LITTLE_HOST}
    memcpy(&raw, bytes, size);
    raw = __builtin_bswap64(raw) >> (64 - 8 * size);
#else
    for (size_t i = 0; i < size; i++) raw = (raw << 8) | bytes[i];
#endif
    return raw;
}`,
  fixrec_signed: `
/** Reads \`raw\` as a two's complement number of \`width\` bits. */
static inline int64_t fixrec_signed(uint64_t raw, unsigned width) {
    uint64_t sign = (uint64_t)1 << (width - 1);
    uint64_t extended = width == 64 ? raw : (raw ^ sign) - sign;
    int64_t number;
    memcpy(&number, &extended, sizeof number);
    return number;
}`,
  fixrec_pack: `
/** Sets one element of a packed array whose bytes began as zeros. */
static inline void fixrec_pack(uint8_t *bytes, size_t index, unsigned width, uint64_t raw) {
    size_t bit = index * width;
    raw = (raw & (((uint64_t)1 << width) - 1)) << (bit % 8);
    for (size_t i = bit / 8; raw != 0; i++, raw >>= 8) bytes[i] |= (uint8_t)raw;
}`,
  fixrec_unpack: `
static inline uint64_t fixrec_unpack(const uint8_t *bytes, size_t index, unsigned width) {
    size_t bit = index * width;
    uint64_t raw = 0;
    for (size_t i = (bit + width + 7) / 8; i > bit / 8; i--) raw = (raw << 8) | bytes[i - 1];
    return (raw >> (bit % 8)) & (((uint64_t)1 << width) - 1);
}`,
  ...floatHelpers(32),
  ...floatHelpers(64),
  fixrec_is_date: `
/** Whether the day, counted from 1970-01-01, lies in the years 0001 to 9999. */
static inline bool fixrec_is_date(int32_t days) {
    return days >= -719162 && days <= 2932896;
}`,
  fixrec_is_timestamp: `
/** Whether the time, counted from 1970-01-01 UTC, lies in the years 0001 to 9999. */
static inline bool fixrec_is_timestamp(int64_t milliseconds) {
    return milliseconds >= -62135596800000 && milliseconds <= 253402300799999;
}`,
  ...NUMBER_HELPERS,
  ...TEXT_HELPERS,
  ...TAIL_HELPERS,
  ...CONTENT_HELPERS,
  ...VERSION_HELPERS,
};

/** Returns the helpers that `code` needs, directly or through another. */
export function helpersFor(code: string): Lines[] {
  const namesIn = (text: string): string[] => text.match(/\b(?:fixrec|FIXREC)_\w+/g) ?? [];
  const needed = new Set(namesIn(code));
  for (const name of needed) for (const other of namesIn(HELPERS[name] ?? "")) needed.add(other);
  return Object.entries(HELPERS)
    .filter(([name]) => needed.has(name))
    .map(([name, text]) => {
      const guard = name.toUpperCase().replace("FIXREC_", "FIXREC_HAS_");
      return [`#ifndef ${guard}`, `#define ${guard}`, text.trim(), "#endif"];
    });
}
