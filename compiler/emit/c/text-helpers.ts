// These C helpers handle strings. In a struct, a string keeps its field's encoding and has room for
// a terminator.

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
};
