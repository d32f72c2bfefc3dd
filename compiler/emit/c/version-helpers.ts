// These C helpers serve the readers of older versions.
import { WINDOWS_1252 } from "../../../runtime/buffer/code-pages.js";

/** Spells the 32 characters in which Windows-1252 differs from Latin-1, eight to a line. */
const WINDOWS_ROWS = [0x80, 0x88, 0x90, 0x98].map((first) =>
  Array.from(
    WINDOWS_1252.units.subarray(first, first + 8),
    (unit) => `0x${unit.toString(16).padStart(4, "0")},`,
  ).join(" "),
);

export const VERSION_HELPERS: Readonly<Record<string, string>> = {
  // A header of an earlier release may have defined `fixrec_error`, so it can gain no member.
  FIXREC_UNKNOWN_VERSION: `
/** The version is not recorded. Decoding gives this code for no other cause. */
#define FIXREC_UNKNOWN_VERSION FIXREC_BAD_VALUE`,
  fixrec_times: `
/** Multiplies a number whose product is known to fit. */
static inline fixrec_i128 fixrec_times(fixrec_i128 number, uint32_t factor) {
    uint64_t bottom = (number.low & 0xffffffff) * factor;
    uint64_t middle = (number.low >> 32) * factor + (bottom >> 32);
    number.low = (middle << 32) | (bottom & 0xffffffff);
    number.high = fixrec_signed((uint64_t)number.high * factor + (middle >> 32), 64);
    return number;
}`,
  fixrec_trim_text: `
static inline void fixrec_trim_text(char *string, uint8_t padding) {
    size_t length = strlen(string);
    while (length > 0 && (uint8_t)string[length - 1] == padding) string[--length] = 0;
}`,
  fixrec_trim_utf16: `
static inline void fixrec_trim_utf16(fixrec_char16 *text, fixrec_char16 padding) {
    size_t length = 0;
    while (text[length] != 0) length++;
    while (length > 0 && text[length - 1] == padding) text[--length] = 0;
}`,
  fixrec_encoding: `
typedef enum fixrec_encoding {
    FIXREC_AS_UTF8, FIXREC_AS_ASCII, FIXREC_AS_LATIN1, FIXREC_AS_WINDOWS1252, FIXREC_AS_EBCDIC,
    FIXREC_AS_UTF16_LE, FIXREC_AS_UTF16_BE
} fixrec_encoding;`,
  fixrec_stored_unit: `
/** Returns a byte of stored text, or a unit of UTF-16. */
static inline uint32_t fixrec_stored_unit(const uint8_t *bytes, size_t index, fixrec_encoding encoding) {
    if (encoding == FIXREC_AS_UTF16_LE) return (uint32_t)fixrec_load_le(bytes + 2 * index, 2);
    if (encoding == FIXREC_AS_UTF16_BE) return (uint32_t)fixrec_load_be(bytes + 2 * index, 2);
    return bytes[index];
}`,
  fixrec_code_point: `
/** Moves \`*at\` past one character and returns it, or 0 for an ill-formed sequence. */
static inline uint32_t fixrec_code_point(
    const uint8_t *bytes, size_t length, size_t *at, fixrec_encoding encoding) {
    static const uint16_t windows[32] = {
        ${WINDOWS_ROWS.join("\n        ")}
    };
    size_t start = *at;
    uint32_t code = fixrec_stored_unit(bytes, start, encoding);
    if (encoding == FIXREC_AS_UTF8) {
        if (!fixrec_next_character(bytes, length, at, 0)) return 0;
        if (code >= 0x80) code &= 0x7fu >> (*at - start);
        while (++start < *at) code = (code << 6) | (bytes[start] & 0x3fu);
        return code;
    }
    ++*at;
    if (encoding == FIXREC_AS_ASCII) return code < 0x80 ? code : 0;
    if (encoding == FIXREC_AS_EBCDIC) return fixrec_latin1_of_ebcdic((uint8_t)code);
    if (encoding == FIXREC_AS_WINDOWS1252 && (code & 0xe0) == 0x80) return windows[code & 0x1f];
    if ((code & 0xf800) != 0xd800) return code;
    uint32_t low = code < 0xdc00 && *at < length ? fixrec_stored_unit(bytes, *at, encoding) : 0;
    if ((low & 0xfc00) != 0xdc00) return 0;
    ++*at;
    return 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
}`,
  fixrec_stored_length: `
/** Counts the units of stored text that stand before its first NUL and its padding. */
static inline size_t fixrec_stored_length(
    const uint8_t *bytes, size_t units, fixrec_encoding encoding, uint32_t padding) {
    size_t length = 0;
    while (length < units && fixrec_stored_unit(bytes, length, encoding) != 0) length++;
    while (length > 0 && fixrec_stored_unit(bytes, length - 1, encoding) == padding) length--;
    return length;
}`,
  fixrec_recode_text: `
/** Fills all \`room + 1\` bytes of \`string\` with UTF-8. Only strict text can be refused. */
static inline bool fixrec_recode_text(char *string, size_t room,
    const uint8_t *bytes, size_t units, fixrec_encoding encoding, uint32_t padding, bool is_strict) {
    static const uint8_t leads[4] = {0, 0xc0, 0xe0, 0xf0};
    uint8_t *text = (uint8_t *)memset(string, 0, room + 1);
    size_t length = fixrec_stored_length(bytes, units, encoding, padding);
    for (size_t at = 0, written = 0; at < length;) {
        uint32_t code = fixrec_code_point(bytes, length, &at, encoding);
        if (code == 0 && is_strict) return false;
        if (code == 0) code = 0xfffd;
        size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
        /* Only the U+FFFD for a byte that is not ASCII can outgrow the room. */
        if (more >= room - written) break;
        text[written++] = (uint8_t)(leads[more] | (code >> (6 * more)));
        while (more-- > 0) text[written++] = (uint8_t)(0x80 | ((code >> (6 * more)) & 0x3f));
    }
    return true;
}`,
  fixrec_recode_utf16: `
/** Fills all \`room + 1\` units of \`text\`, which are more than \`units\`. Only strict text can be refused. */
static inline bool fixrec_recode_utf16(fixrec_char16 *text, size_t room,
    const uint8_t *bytes, size_t units, fixrec_encoding encoding, uint32_t padding, bool is_strict) {
    size_t length = fixrec_stored_length(bytes, units, encoding, padding);
    memset(text, 0, (room + 1) * sizeof *text);
    for (size_t at = 0; at < length;) {
        uint32_t code = fixrec_code_point(bytes, length, &at, encoding);
        if (code == 0 && is_strict) return false;
        if (code >= 0x10000) *text++ = (fixrec_char16)(0xd7c0 + (code >> 10));
        *text++ = (fixrec_char16)(code >= 0x10000 ? 0xdc00 | (code & 0x3ff) : code ? code : 0xfffd);
    }
    return true;
}`,
};
