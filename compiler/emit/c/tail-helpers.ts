// These C helpers measure, write and follow a tail. No name here starts as those of `stepName` in names.ts do.
import {
  MAX_TAIL_BYTES,
  MAX_TAIL_ELEMENTS,
  TAIL_SIZE_BYTES,
} from "../../../runtime/buffer/tail.js";

export const TAIL_HELPERS: Readonly<Record<string, string>> = {
  FIXREC_MAX_TAIL: `
enum { FIXREC_MAX_TAIL = ${MAX_TAIL_BYTES} };`,
  fixrec_content_size: `
/** Returns the bytes that the elements take, or more than any tail has if they are too many. */
static inline uint64_t fixrec_content_size(size_t count, uint32_t bits) {
    return count > ${MAX_TAIL_ELEMENTS} ? UINT64_MAX : ((uint64_t)count * bits + 7) / 8;
}`,
  fixrec_reader: `
/** A tail that is being decoded. Once it has been checked, pointers may be followed in any order. */
typedef struct fixrec_reader {
    const uint8_t *start;
    size_t size;
    size_t next;
    bool is_checked;
} fixrec_reader;`,
  fixrec_follow: `
/** Returns the \`size\` bytes that a pointer leads to, or NULL if they are out of turn or of bounds. */
static inline const uint8_t *fixrec_follow(fixrec_reader *tail, const uint8_t *pointer, uint64_t size) {
    size_t start = (size_t)fixrec_load_le(pointer, 4);
    if (start != tail->next && !tail->is_checked) return NULL;
    if (start > tail->size || size > tail->size - start) return NULL;
    tail->next = start + (size_t)size;
    return tail->start + start;
}`,
  fixrec_open_tail: `
/** Finds the tail that follows \`fixed\` bytes, if the buffer holds all of it. */
static inline fixrec_error fixrec_open_tail(
    fixrec_reader *tail, const uint8_t *bytes, size_t size, size_t fixed, const char *name, const char **field) {
    size_t start = fixed + ${TAIL_SIZE_BYTES};
    memset(tail, 0, sizeof *tail);
    if (size < start) return fixrec_fail(FIXREC_SHORT_BUFFER, name, field);
    tail->start = bytes + start;
    tail->size = (size_t)fixrec_load_le(bytes + fixed, 4);
    if (tail->size > size - start) return fixrec_fail(FIXREC_SHORT_BUFFER, name, field);
    return tail->size > FIXREC_MAX_TAIL ? fixrec_fail(FIXREC_BAD_BYTES, name, field) : FIXREC_OK;
}`,
  fixrec_size_at: `
static inline fixrec_error fixrec_size_at(
    const uint8_t *bytes, size_t size, size_t fixed, size_t *whole, const char *name, const char **field) {
    if (size < fixed + ${TAIL_SIZE_BYTES}) return fixrec_fail(FIXREC_SHORT_BUFFER, name, field);
    size_t tail_size = (size_t)fixrec_load_le(bytes + fixed, 4);
    if (tail_size > FIXREC_MAX_TAIL) return fixrec_fail(FIXREC_BAD_BYTES, name, field);
    *whole = fixed + ${TAIL_SIZE_BYTES} + tail_size;
    return FIXREC_OK;
}`,
  fixrec_elements: `
/** Where the elements of a decoded list lie in the caller's bytes. */
typedef struct fixrec_elements {
    const uint8_t *start;
    size_t count;
    fixrec_reader tail;
} fixrec_elements;`,
  fixrec_follow_list: `
static inline bool fixrec_follow_list(
    fixrec_elements *elements, const uint8_t *pointer, fixrec_reader *tail, uint32_t bits) {
    elements->count = (size_t)fixrec_load_le(pointer + 4, 4);
    elements->tail = *tail;
    elements->tail.is_checked = true;
    elements->start = fixrec_follow(tail, pointer, fixrec_content_size(elements->count, bits));
    return elements->start != NULL;
}`,
  fixrec_meter: `
/**
 * The size of a tail before it is written to \`target\`. Only \`clear\` bytes there come before content
 * that the value points at, which is that of the field \`obstacle\`.
 */
typedef struct fixrec_meter {
    size_t size;
    uintptr_t target;
    uintptr_t clear;
    const char *obstacle;
} fixrec_meter;`,
  fixrec_add_size: `
static inline bool fixrec_add_size(fixrec_meter *tail, uint64_t size) {
    if (size > (size_t)FIXREC_MAX_TAIL - tail->size) return false;
    tail->size += (size_t)size;
    return true;
}`,
  fixrec_note_source: `
/** Notes memory that encoding reads, and so must not overwrite. */
static inline void fixrec_note_source(fixrec_meter *tail, const void *source, size_t size, const char *name) {
    uintptr_t start = (uintptr_t)source;
    uintptr_t clear = start > tail->target ? start - tail->target : 0;
    if (size == 0 || start + size <= tail->target || clear >= tail->clear) return;
    tail->clear = clear;
    tail->obstacle = name;
}`,
  fixrec_add_content: `
static inline bool fixrec_add_content(fixrec_meter *tail, const void *source, size_t size, const char *name) {
    if ((!source && size > 0) || !fixrec_add_size(tail, size)) return false;
    fixrec_note_source(tail, source, size, name);
    return true;
}`,
  fixrec_add_list: `
/** Adds the elements of a list, which are \`items\` or else \`elements\`, without their own content. */
static inline bool fixrec_add_list(
    fixrec_meter *tail, const void *items, size_t item_size, const fixrec_elements *elements,
    size_t count, uint32_t bits, const char *name) {
    uint64_t size = fixrec_content_size(count, bits);
    if (count == 0) return true;
    if ((!items && count > elements->count) || !fixrec_add_size(tail, size)) return false;
    if (items) fixrec_note_source(tail, items, count * item_size, name);
    else fixrec_note_source(tail, elements->start, (size_t)size, name);
    return true;
}`,
  fixrec_writer: `
/** A tail that is being encoded. It has been measured, so its size is known. */
typedef struct fixrec_writer {
    uint8_t *start;
    size_t size;
    size_t next;
} fixrec_writer;`,
  fixrec_begin_tail: `
/** Writes the size of a measured tail after \`fixed\` bytes, if the whole value can go into the buffer. */
static inline fixrec_error fixrec_begin_tail(
    fixrec_writer *tail, const fixrec_meter *meter, uint8_t *bytes, size_t size, size_t fixed,
    const char *name, const char **field) {
    size_t whole = fixed + ${TAIL_SIZE_BYTES} + meter->size;
    memset(tail, 0, sizeof *tail);
    if (size < whole) return fixrec_fail(FIXREC_SHORT_BUFFER, name, field);
    if (meter->clear < whole) return fixrec_fail(FIXREC_BAD_VALUE, meter->obstacle, field);
    fixrec_store_le(bytes + fixed, 4, meter->size);
    tail->start = bytes + fixed + ${TAIL_SIZE_BYTES};
    tail->size = meter->size;
    return FIXREC_OK;
}`,
  fixrec_reserve: `
/** Writes a pointer to the next \`size\` bytes and returns them, or NULL if they were not measured. */
static inline uint8_t *fixrec_reserve(fixrec_writer *tail, uint8_t *pointer, size_t length, uint64_t size) {
    size_t start = tail->next;
    if (size > tail->size - start) return NULL;
    fixrec_store_le(pointer, 4, start);
    fixrec_store_le(pointer + 4, 4, length);
    tail->next += (size_t)size;
    return tail->start + start;
}`,
  fixrec_append: `
static inline bool fixrec_append(fixrec_writer *tail, const void *source, size_t size) {
    if (size > tail->size - tail->next) return false;
    if (size > 0) memcpy(tail->start + tail->next, source, size);
    tail->next += size;
    return true;
}`,
};
