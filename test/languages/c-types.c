/* Fixed cases for c-types.fixrec, in the common subset of C and C++. */
#include <assert.h>
#include <math.h>
#include <stdio.h>

#include "types.h"

static uint8_t bytes[255];
static const char *field;

#define SET_TEXT(literal) memcpy(v.x, literal, sizeof literal < sizeof v.x ? sizeof literal : sizeof v.x)

#define ENCODE(T, change) \
    T v; \
    memset(&v, 0, sizeof v); \
    memset(bytes, 0xa5, sizeof bytes); \
    change; \
    fixrec_error error = T##_encode(&v, bytes, T##_SIZE, &field)

#define DECODE(T, stored) \
    T v; \
    memset(&v, 0, sizeof v); \
    assert(sizeof stored - 1 == T##_SIZE); \
    fixrec_error error = T##_decode(&v, (const uint8_t *)stored, T##_SIZE, &field)

#define WRITES(T, change, stored) { \
    ENCODE(T, change); \
    assert(!error && sizeof stored - 1 == T##_SIZE && memcmp(bytes, stored, T##_SIZE) == 0); \
}
#define READS(T, stored, condition) { DECODE(T, stored); assert(!error && (condition)); }
#define BAD_VALUE(T, change) { ENCODE(T, change); assert(error == FIXREC_BAD_VALUE && !strcmp(field, #T ".x")); }
#define BAD_BYTES(T, stored) { DECODE(T, stored); assert(error == FIXREC_BAD_BYTES && !strcmp(field, #T ".x")); }

static void wide_numbers(void) {
    assert(ALL_ONES.low == UINT64_MAX && ALL_ONES.high == UINT64_MAX);
    assert(FAR_BELOW.low == 0 && FAR_BELOW.high == INT64_MIN);
    WRITES(Id, (v.x.high = 1, v.x.low = 2), "\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0\2")
    WRITES(Debt, v.x = FAR_BELOW, "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x80")
    /* 10^20 is 0x56bc75e2d63100000. */
    WRITES(Money, (v.x.high = 5, v.x.low = 0x6bc75e2d630fffff), "\xff\xff\x0f\x63\x2d\x5e\xc7\x6b\5\0\0\0\0\0\0\0")
    BAD_VALUE(Money, (v.x.high = 5, v.x.low = 0x6bc75e2d63100000))
    BAD_VALUE(Money, (v.x.high = -6, v.x.low = 0x9438a1d29cf00000))
    BAD_BYTES(Money, "\0\0\x10\x63\x2d\x5e\xc7\x6b\5\0\0\0\0\0\0\0")
}

static void stored_counts(void) {
    WRITES(Price, v.x = 4294967295, "\xff\xff\xff\xff")
    BAD_VALUE(Price, v.x = 4294967296)
    BAD_VALUE(Price, v.x = -1)
    READS(Small, "\x9d\xff\xff\xff\xff\xff\xff\xff", v.x == -99)
    BAD_BYTES(Small, "\1\0\0\0\1\0\0\0")
    BAD_BYTES(Day, "\1\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0")
    BAD_BYTES(Day, "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff")
    WRITES(Seconds, v.x = 253402300799, "\0\0\0\x3a\xff\xf4\x41\x7f")
    BAD_VALUE(Seconds, v.x = 253402300800)
    BAD_BYTES(Seconds, "\0\0\0\x3a\xff\xf4\x41\x80")
    READS(Nanos, "\xff\xff\xff\xff\xff\xff\xff\xff", v.x == UINT64_MAX)
}

static void packed_decimals(void) {
    WRITES(Packed, v.x = -1234, "\x01\x23\x4d")
    READS(Packed, "\x09\x99\x9f", v.x == 9999)
    READS(Packed, "\0\0\x0d", v.x == 0)
    BAD_VALUE(Packed, v.x = 10000)
    BAD_BYTES(Packed, "\x10\0\x0c")
    BAD_BYTES(Packed, "\0\x0a\x0c")
    BAD_BYTES(Packed, "\0\0\x1b")
    WRITES(LongPacked, v.x.high = -1, "\x01\x84\x46\x74\x40\x73\x70\x95\x51\x61\x6d")
    READS(LongPacked, "\x01\x84\x46\x74\x40\x73\x70\x95\x51\x61\x7c", v.x.high == 1 && v.x.low == 1)
    BAD_VALUE(LongPacked, v.x.high = INT64_MIN)
}

static void sentinels(void) {
    WRITES(Depth, v.x.value = 7, "\xfe\xff")
    READS(Depth, "\0\0", v.x.present && v.x.value == 0)
    BAD_VALUE(Depth, (v.x.present = true, v.x.value = -2))
    BAD_VALUE(Level, (v.x.present = true, v.x.value = 1.0001f))
    WRITES(Reading, v.x.present = false, "\0\0\xc0\x7f")
    READS(Reading, "\1\0\x80\xff", !v.x.present)
    READS(Reading, "\0\0\x80\xff", v.x.present && v.x.value == -INFINITY)
    BAD_VALUE(Reading, (v.x.present = true, v.x.value = -NAN))
    WRITES(Zero, (v.x.present = true, v.x.value = -0.0f), "\0\0\0\x80")
    READS(Mark, "\xff", !v.x.present)
    BAD_BYTES(Mark, "\3")
    WRITES(Gaps, v.x.count = 2, "\2\x09\x09\0")
}

static void text(void) {
    Wide literal = {u"é"};
    WRITES(Wide, v = literal, "\0\xe9\0 ")
    WRITES(Wide, SET_TEXT(u"😀"), "\xd8\x3d\xde\0")
    WRITES(Wide, SET_TEXT(u"a😀"), "\0a\0 ")
    WRITES(Wide, (v.x[0] = 0xdc00, v.x[1] = 0xd800), "\xff\xfd\xff\xfd")
    READS(Wide, "\1\0\0 ", v.x[0] == 0x100 && v.x[1] == 0)
    BAD_VALUE(WideKey, SET_TEXT(u"abc"))
    BAD_VALUE(WideKey, v.x[0] = 0xd800)
    BAD_BYTES(WideKey, "a\0\x3d\xd8")
    WRITES(Flash, SET_TEXT("a"), "a\xff\xff")
    READS(Flash, "a\xff\xff", !strcmp(v.x, "a"))
    BAD_BYTES(Flash, "\xffz\xff")
    WRITES(Starred, SET_TEXT("A"), "\xc1\x5c\x5c")
    BAD_VALUE(Starred, SET_TEXT("A*"))
    WRITES(Spaced, SET_TEXT("a1"), "\x81\xf1\x40")
    READS(Spaced, "\x40\xc1\x40", !strcmp(v.x, " A"))
}

static void bits_and_unions(void) {
    WRITES(Across, v.x = -2, "\x0f\xfe\0\0\0\0\0\0\0")
    READS(Across, "\xf8\x01\xff\0\0\0\0\0\0", v.x == -2047)
    BAD_VALUE(Across, v.x = 2048)
    WRITES(Top, v.x = 9, "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x90")
    BAD_VALUE(Top, v.x = 16)
    WRITES(Figure, (v.kind = Figure_whole, v.value.whole = -1), "\0\0\0\0\0\0\0\0\xff\0\0\0\0\0\0\0")
    READS(Figure, "\xff\xff\xff\xff\1\1\1\1\0\0\0\0\0\0\0\0", v.kind == Figure_far)
}

/* Returns the bits that a float is written as, or -1 if it is refused. */
static int half_bits(float number) {
    ENCODE(Half, v.x = number);
    return error ? -1 : bytes[0] | bytes[1] << 8;
}

static float half_magnitude(int bits) {
    int exponent = bits >> 10, fraction = bits & 1023;
    return exponent ? ldexpf((float)(1024 + fraction), exponent - 25) : ldexpf((float)fraction, -24);
}

/* Every half is read and written, and so is each tie between two, with the floats on either side. */
static void halves(void) {
    for (int bits = 0; bits < 65536; bits++) {
        uint8_t stored[2] = {(uint8_t)bits, (uint8_t)(bits >> 8)};
        int magnitude = bits & 0x7fff;
        float sign = bits >> 15 ? -1.0f : 1.0f;
        Half half = {0};
        assert(Half_decode(&half, stored, 2, NULL) == FIXREC_OK);
        assert(half_bits(half.x) == (magnitude > 0x7c00 ? 0x7e00 : bits));
        if (magnitude >= 0x7c00) {
            assert(magnitude == 0x7c00 ? half.x == sign * INFINITY : isnan(half.x));
            continue;
        }
        assert(half.x == sign * half_magnitude(magnitude));
        float tie = sign * (half_magnitude(magnitude) + half_magnitude(magnitude + 1)) / 2;
        int next = magnitude == 0x7bff ? -1 : bits + 1;
        assert(half_bits(nextafterf(tie, 0)) == bits);
        assert(half_bits(tie) == (bits % 2 ? next : bits));
        assert(half_bits(nextafterf(tie, 2 * tie)) == next);
    }
    BAD_VALUE(Half, v.x = 1e30f)
    WRITES(Half, v.x = -1e-40f, "\0\x80")
}

/* Every byte but NUL is read and written back, and its text is printed in hex. */
#define PRINT_CODE_PAGE(T) { \
    uint8_t stored[255]; \
    T v; \
    for (int i = 0; i < 255; i++) stored[i] = (uint8_t)(i + 1); \
    assert(!T##_decode(&v, stored, 255, NULL) && !T##_encode(&v, bytes, 255, NULL)); \
    assert(memcmp(bytes, stored, 255) == 0); \
    for (int i = 0; i < 255; i++) printf("%02x", (unsigned)(uint8_t)v.x[i]); \
    printf("\n"); \
}

int main(void) {
    wide_numbers();
    stored_counts();
    packed_decimals();
    sentinels();
    text();
    bits_and_unions();
    halves();
    PRINT_CODE_PAGE(Ebcdic)
    PRINT_CODE_PAGE(Windows)
    return 0;
}
