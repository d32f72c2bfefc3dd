// These C helpers handle the content of a tail: `bytes(..)`, and `string(..)` in each encoding.

const BYTES = {
  fixrec_bytes: `
/** A \`bytes(..)\`. It points at the caller's memory. */
typedef struct fixrec_bytes {
    const uint8_t *data;
    size_t length;
} fixrec_bytes;

static inline fixrec_bytes fixrec_bytes_of(const void *data, size_t length) {
    fixrec_bytes content = {(const uint8_t *)data, length};
    return content;
}`,
  fixrec_follow_bytes: `
static inline bool fixrec_follow_bytes(fixrec_bytes *content, const uint8_t *pointer, fixrec_reader *tail) {
    content->length = (size_t)fixrec_load_le(pointer + 4, 4);
    content->data = fixrec_follow(tail, pointer, content->length);
    return content->data != NULL;
}`,
  fixrec_add_bytes: `
static inline bool fixrec_add_bytes(const fixrec_bytes *content, const char *name, fixrec_meter *tail) {
    return fixrec_add_content(tail, content->data, content->length, name);
}`,
  fixrec_append_bytes: `
static inline bool fixrec_append_bytes(const fixrec_bytes *content, uint8_t *pointer, fixrec_writer *tail) {
    return fixrec_reserve(tail, pointer, content->length, 0) && fixrec_append(tail, content->data, content->length);
}`,
};

const TEXT = {
  fixrec_text: `
/** A \`string(..)\`. It points at the caller's memory, has no terminator, and may hold NUL. */
typedef struct fixrec_text {
    const char *data;
    size_t length;
} fixrec_text;

/** Points at a string up to its terminator. */
static inline fixrec_text fixrec_text_of(const char *string) {
    fixrec_text text = {string, strlen(string)};
    return text;
}`,
  fixrec_valid_length: `
/** Returns how many bytes come before the first ill-formed sequence. */
static inline size_t fixrec_valid_length(const uint8_t *text, size_t length, int rules) {
    if (rules & FIXREC_LATIN1) return length;
    for (size_t at = 0; at < length;) {
        size_t start = at;
        if (length - at >= 8 && !(fixrec_load_le(text + at, 8) & 0x8080808080808080u)) at += 8;
        else if (!fixrec_next_character(text, length, &at, rules)) return start;
    }
    return length;
}`,
  fixrec_follow_text: `
static inline bool fixrec_follow_text(fixrec_text *text, const uint8_t *pointer, fixrec_reader *tail, int rules) {
    fixrec_bytes content;
    if (!fixrec_follow_bytes(&content, pointer, tail)) return false;
    text->data = (const char *)content.data;
    text->length = content.length;
    if (!(rules & FIXREC_STRICT) || tail->is_checked) return true;
    return fixrec_valid_length(content.data, content.length, rules) == content.length;
}`,
  fixrec_add_text: `
/** Each ill-formed sequence counts as the three bytes of U+FFFD, and none is longer than that. */
static inline bool fixrec_add_text(const fixrec_text *text, const char *name, fixrec_meter *tail, int rules) {
    const uint8_t *data = (const uint8_t *)text->data;
    if (!fixrec_add_content(tail, data, text->length, name)) return false;
    for (size_t at = 0; at < text->length;) {
        size_t start = at += fixrec_valid_length(data + at, text->length - at, rules);
        if (at == text->length) break;
        if (rules & (FIXREC_ASCII | FIXREC_STRICT)) return false;
        fixrec_next_character(data, text->length, &at, rules);
        if (!fixrec_add_size(tail, 3 - (at - start))) return false;
    }
    return true;
}`,
  fixrec_append_text: `
static inline bool fixrec_append_text(const fixrec_text *text, uint8_t *pointer, fixrec_writer *tail, int rules) {
    const uint8_t *data = (const uint8_t *)text->data;
    size_t start = tail->next;
    for (size_t at = 0; at < text->length;) {
        size_t valid = fixrec_valid_length(data + at, text->length - at, rules);
        if (!fixrec_append(tail, data + at, valid)) return false;
        at += valid;
        if (at == text->length) break;
        fixrec_next_character(data, text->length, &at, rules);
        if (!fixrec_append(tail, "\\xef\\xbf\\xbd", 3)) return false;
    }
    fixrec_store_le(pointer, 4, start);
    fixrec_store_le(pointer + 4, 4, tail->next - start);
    return true;
}`,
};

const EBCDIC = {
  fixrec_ebcdic: `
/** A \`string(..)\` of EBCDIC: the caller's Latin-1 in \`data\`, or else the decoded bytes in \`stored\`. */
typedef struct fixrec_ebcdic {
    const char *data;
    size_t length;
    const uint8_t *stored;
} fixrec_ebcdic;

/** Points at a string of Latin-1 up to its terminator. */
static inline fixrec_ebcdic fixrec_ebcdic_of(const char *string) {
    fixrec_ebcdic text = {string, strlen(string), NULL};
    return text;
}

/** Returns a character as Latin-1. \`index\` is less than the length. */
static inline char fixrec_ebcdic_at(const fixrec_ebcdic *text, size_t index) {
    return text->data ? text->data[index] : (char)fixrec_latin1_of_ebcdic(text->stored[index]);
}`,
  fixrec_follow_ebcdic: `
static inline bool fixrec_follow_ebcdic(fixrec_ebcdic *text, const uint8_t *pointer, fixrec_reader *tail) {
    text->data = NULL;
    text->length = (size_t)fixrec_load_le(pointer + 4, 4);
    text->stored = fixrec_follow(tail, pointer, text->length);
    return text->stored != NULL;
}`,
  fixrec_add_ebcdic: `
static inline bool fixrec_add_ebcdic(const fixrec_ebcdic *text, const char *name, fixrec_meter *tail) {
    return fixrec_add_content(tail, text->data ? (const void *)text->data : text->stored, text->length, name);
}`,
  fixrec_append_ebcdic: `
static inline bool fixrec_append_ebcdic(const fixrec_ebcdic *text, uint8_t *pointer, fixrec_writer *tail) {
    uint8_t *content = fixrec_reserve(tail, pointer, text->length, text->length);
    if (!content) return false;
    for (size_t i = 0; i < text->length; i++) {
        content[i] = text->data ? fixrec_ebcdic_of_latin1((uint8_t)text->data[i]) : text->stored[i];
    }
    return true;
}`,
};

const UTF16 = {
  fixrec_utf16: `
/** A \`string(..)\` of UTF-16: the caller's units in \`data\`, or else the decoded bytes in \`stored\`. */
typedef struct fixrec_utf16 {
    const fixrec_char16 *data;
    /** This counts units. */
    size_t length;
    const uint8_t *stored;
    bool is_little;
} fixrec_utf16;

/** Points at a string up to its terminator. */
static inline fixrec_utf16 fixrec_utf16_of(const fixrec_char16 *string) {
    fixrec_utf16 text = {string, 0, NULL, false};
    while (string[text.length] != 0) text.length++;
    return text;
}

/** Returns a unit in the host's byte order. \`index\` is less than the length. */
static inline fixrec_char16 fixrec_utf16_at(const fixrec_utf16 *text, size_t index) {
    if (text->data) return text->data[index];
    const uint8_t *unit = text->stored + 2 * index;
    return (fixrec_char16)(text->is_little ? fixrec_load_le(unit, 2) : fixrec_load_be(unit, 2));
}`,
  fixrec_is_lone_surrogate: `
static inline bool fixrec_is_lone_surrogate(const fixrec_utf16 *text, size_t at) {
    int half = fixrec_utf16_at(text, at) & 0xfc00;
    if (half == 0xd800) return at + 1 == text->length || (fixrec_utf16_at(text, at + 1) & 0xfc00) != 0xdc00;
    return half == 0xdc00 && (at == 0 || (fixrec_utf16_at(text, at - 1) & 0xfc00) != 0xd800);
}`,
  fixrec_suits_utf16: `
static inline bool fixrec_suits_utf16(const fixrec_utf16 *text, int rules) {
    for (size_t i = 0; (rules & FIXREC_STRICT) && i < text->length; i++) {
        if (fixrec_is_lone_surrogate(text, i)) return false;
    }
    return true;
}`,
  fixrec_follow_utf16: `
static inline bool fixrec_follow_utf16(
    fixrec_utf16 *text, const uint8_t *pointer, fixrec_reader *tail, int rules, bool is_little) {
    fixrec_bytes content;
    if (!fixrec_follow_bytes(&content, pointer, tail) || content.length % 2 != 0) return false;
    text->data = NULL;
    text->length = content.length / 2;
    text->stored = content.data;
    text->is_little = is_little;
    return tail->is_checked || fixrec_suits_utf16(text, rules);
}`,
  fixrec_add_utf16: `
static inline bool fixrec_add_utf16(
    const fixrec_utf16 *text, const char *name, fixrec_meter *tail, int rules, bool is_little) {
    const void *source = text->data ? (const void *)text->data : text->stored;
    (void)is_little;
    if (text->length > FIXREC_MAX_TAIL) return false;
    return fixrec_add_content(tail, source, 2 * text->length, name) && fixrec_suits_utf16(text, rules);
}`,
  fixrec_append_utf16: `
static inline bool fixrec_append_utf16(
    const fixrec_utf16 *text, uint8_t *pointer, fixrec_writer *tail, int rules, bool is_little) {
    uint8_t *content = fixrec_reserve(tail, pointer, 2 * text->length, 2 * text->length);
    if (!content) return false;
    for (size_t i = 0; i < text->length; i++) {
        bool is_lone = !(rules & FIXREC_STRICT) && fixrec_is_lone_surrogate(text, i);
        fixrec_store_char16(content, i, is_lone ? 0xfffd : (uint64_t)fixrec_utf16_at(text, i), is_little);
    }
    return true;
}`,
};

export const CONTENT_HELPERS: Readonly<Record<string, string>> = {
  ...BYTES,
  ...TEXT,
  ...EBCDIC,
  ...UTF16,
};
