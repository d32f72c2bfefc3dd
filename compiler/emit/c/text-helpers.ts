// These C helpers handle strings. In a struct, a string has room for a terminator and keeps its
// field's encoding. Only EBCDIC becomes Latin-1, which has the same characters, so that C's string
// literals mean what they say.
import { EBCDIC } from "../../../runtime/buffer/code-pages.js";

/** Declares the table that maps each byte to another. */
function byteTable(bytes: ArrayLike<number>): string {
  const entries = Array.from(bytes, (byte) => `0x${byte.toString(16).padStart(2, "0")},`);
  const rows = Array.from({ length: 16 }, (_, row) => entries.slice(16 * row, 16 * row + 16));
  const lines = rows.map((row) => `        ${row.join(" ")}\n`);
  return `static const uint8_t table[256] = {\n${lines.join("")}    };`;
}

export const TEXT_HELPERS: Readonly<Record<string, string>> = {
  FIXREC_STRICT: `
enum { FIXREC_ASCII = 1, FIXREC_LATIN1 = 2, FIXREC_SPACES = 4, FIXREC_STRICT = 8 };`,
  fixrec_text_length: `
static inline size_t fixrec_text_length(const uint8_t *text, size_t limit) {
    const uint8_t *end = (const uint8_t *)memchr(text, 0, limit);
    return end ? (size_t)(end - text) : limit;
}`,
  fixrec_next_character: `
/** Moves \`*at\` past one character, or past one ill-formed sequence, for which it gives false. */
static inline bool fixrec_next_character(const uint8_t *text, size_t length, size_t *at, int rules) {
    uint8_t lead = text[(*at)++];
    if (lead < 0x80 || (rules & FIXREC_LATIN1)) return true;
    if (lead < 0xc2 || lead > 0xf4 || (rules & FIXREC_ASCII)) return false;
    /* The second byte's range rules out overlong forms, surrogates and all past U+10FFFF. */
    int low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    int high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (int left = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3; left > 0; left--) {
        if (*at == length || text[*at] < low || text[*at] > high) return false;
        ++*at;
        low = 0x80;
        high = 0xbf;
    }
    return true;
}`,
  fixrec_is_text: `
static inline bool fixrec_is_text(const uint8_t *text, size_t length, int rules) {
    for (size_t at = 0; at < length;) {
        if (!fixrec_next_character(text, length, &at, rules)) return false;
    }
    return true;
}`,
  fixrec_store_text: `
/** Writes the whole characters that fit, then padding. \`string\` has \`size + 1\` bytes. */
static inline bool fixrec_store_text(uint8_t *bytes, size_t size, const char *string, int rules) {
    static const uint8_t replacement[3] = {0xef, 0xbf, 0xbd};
    const uint8_t *text = (const uint8_t *)string;
    size_t length = fixrec_text_length(text, size + 1);
    bool is_valid = fixrec_is_text(text, length, rules);
    if (!is_valid && (rules & (FIXREC_ASCII | FIXREC_STRICT))) return false;
    if (rules & FIXREC_STRICT) {
        if (length > size) return false;
        if ((rules & FIXREC_SPACES) && length > 0 && text[length - 1] == ' ') return false;
    }
    memset(bytes, (rules & FIXREC_SPACES) ? ' ' : 0, size);
    if (is_valid && length <= size) {
        memcpy(bytes, text, length);
        return true;
    }
    for (size_t at = 0, written = 0; at < length;) {
        size_t start = at;
        bool is_whole = fixrec_next_character(text, length, &at, rules);
        size_t count = is_whole ? at - start : sizeof replacement;
        if (written + count > size) break;
        for (size_t i = 0; i < count; i++) {
            bytes[written++] = is_whole ? text[start + i] : replacement[i];
        }
    }
    return true;
}`,
  fixrec_load_text: `
/** Fills all \`size + 1\` bytes of \`string\`. Only strict text can be refused. */
static inline bool fixrec_load_text(char *string, const uint8_t *bytes, size_t size, int rules) {
    size_t length = fixrec_text_length(bytes, size);
    while ((rules & FIXREC_SPACES) && length > 0 && bytes[length - 1] == ' ') length--;
    memset(string, 0, size + 1);
    memcpy(string, bytes, length);
    return !(rules & FIXREC_STRICT) || fixrec_is_text(bytes, length, rules);
}`,
  fixrec_store_padded: `
/** Writes text with any byte as its padding. */
static inline bool fixrec_store_padded(
    uint8_t *bytes, size_t size, const char *string, int rules, uint8_t padding) {
    if (!fixrec_store_text(bytes, size, string, rules)) return false;
    size_t length = fixrec_text_length(bytes, size);
    memset(bytes + length, padding, size - length);
    return !(rules & FIXREC_STRICT) || length == 0 || bytes[length - 1] != padding;
}`,
  fixrec_load_padded: `
static inline bool fixrec_load_padded(
    char *string, const uint8_t *bytes, size_t size, int rules, uint8_t padding) {
    size_t length = fixrec_text_length(bytes, size);
    while (length > 0 && bytes[length - 1] == padding) length--;
    memset(string, 0, size + 1);
    return fixrec_load_text(string, bytes, length, rules);
}`,
  fixrec_latin1_of_ebcdic: `
static inline uint8_t fixrec_latin1_of_ebcdic(uint8_t raw) {
    ${byteTable(EBCDIC.units)}
    return table[raw];
}`,
  fixrec_ebcdic_of_latin1: `
static inline uint8_t fixrec_ebcdic_of_latin1(uint8_t character) {
    ${byteTable(EBCDIC.bytes)}
    return table[character];
}`,
  fixrec_store_ebcdic: `
/** Writes Latin-1 text in code page 037. \`padding\` is the stored byte. */
static inline bool fixrec_store_ebcdic(
    uint8_t *bytes, size_t size, const char *string, int rules, uint8_t padding) {
    if (!fixrec_store_padded(bytes, size, string, rules, fixrec_latin1_of_ebcdic(padding))) return false;
    for (size_t i = 0; i < size; i++) bytes[i] = fixrec_ebcdic_of_latin1(bytes[i]);
    return true;
}`,
  fixrec_load_ebcdic: `
static inline bool fixrec_load_ebcdic(
    char *string, const uint8_t *bytes, size_t size, int rules, uint8_t padding) {
    uint8_t *text = (uint8_t *)string;
    bool is_valid = fixrec_load_padded(string, bytes, size, rules, padding);
    for (size_t i = 0; i < size; i++) text[i] = fixrec_latin1_of_ebcdic(text[i]);
    return is_valid;
}`,
  fixrec_char16: `
/** A unit of UTF-16, as a literal such as u"text" has them. */
#ifdef __cplusplus
typedef char16_t fixrec_char16;
#else
typedef uint_least16_t fixrec_char16;
#endif`,
  fixrec_character_units: `
/** Returns how many units the character at \`at\` has, or 0 for a lone surrogate. */
static inline size_t fixrec_character_units(const fixrec_char16 *text, size_t length, size_t at) {
    if ((text[at] & 0xf800) != 0xd800) return 1;
    return text[at] < 0xdc00 && at + 1 < length && (text[at + 1] & 0xfc00) == 0xdc00 ? 2 : 0;
}`,
  fixrec_is_utf16: `
static inline bool fixrec_is_utf16(const fixrec_char16 *text, size_t length) {
    for (size_t at = 0, count; at < length; at += count) {
        count = fixrec_character_units(text, length, at);
        if (count == 0) return false;
    }
    return true;
}`,
  fixrec_store_char16: `
static inline void fixrec_store_char16(uint8_t *bytes, size_t index, uint64_t raw, bool is_little) {
    if (is_little) fixrec_store_le(bytes + 2 * index, 2, raw);
    else fixrec_store_be(bytes + 2 * index, 2, raw);
}`,
  fixrec_store_utf16: `
/** Writes the whole characters that fit, then padding. \`text\` has \`size / 2 + 1\` units. */
static inline bool fixrec_store_utf16(
    uint8_t *bytes, size_t size, const fixrec_char16 *text, int rules, bool is_little) {
    size_t length = 0, at = 0;
    while (length <= size / 2 && text[length] != 0) length++;
    if (rules & FIXREC_STRICT) {
        if (length > size / 2 || !fixrec_is_utf16(text, length)) return false;
        if ((rules & FIXREC_SPACES) && length > 0 && text[length - 1] == 0x20) return false;
    }
    for (; at < length && at < size / 2; at++) {
        size_t count = fixrec_character_units(text, length, at);
        if (at + count > size / 2) break;
        fixrec_store_char16(bytes, at, count == 0 ? 0xfffd : (uint64_t)text[at], is_little);
        if (count == 2) {
            at++;
            fixrec_store_char16(bytes, at, text[at], is_little);
        }
    }
    for (; at < size / 2; at++) {
        fixrec_store_char16(bytes, at, (rules & FIXREC_SPACES) ? 0x20 : 0, is_little);
    }
    return true;
}`,
  fixrec_load_utf16: `
/** Fills all \`size / 2 + 1\` units of \`text\`. Only strict text can be refused. */
static inline bool fixrec_load_utf16(
    fixrec_char16 *text, const uint8_t *bytes, size_t size, int rules, bool is_little) {
    size_t length = 0;
    memset(text, 0, size + 2);
    for (; length < size / 2; length++, bytes += 2) {
        text[length] = (fixrec_char16)(is_little ? fixrec_load_le(bytes, 2) : fixrec_load_be(bytes, 2));
        if (text[length] == 0) break;
    }
    while ((rules & FIXREC_SPACES) && length > 0 && text[length - 1] == 0x20) text[--length] = 0;
    return !(rules & FIXREC_STRICT) || fixrec_is_utf16(text, length);
}`,
};
