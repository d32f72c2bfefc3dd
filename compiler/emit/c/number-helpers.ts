// These C helpers handle the numbers for which standard C has no type: halves, integers of 128 bits
// and packed decimals.

export const NUMBER_HELPERS: Readonly<Record<string, string>> = {
  fixrec_overflows_f16: `
/** Whether a finite number would round to infinity, which 65520 and above do. */
static inline bool fixrec_overflows_f16(float number) {
    uint32_t magnitude = fixrec_bits_of_f32(number) & 0x7fffffff;
    return magnitude >= 0x477ff000 && magnitude < 0x7f800000;
}`,
  fixrec_bits_of_f16: `
/** Rounds to the nearest half and then to even, whatever the processor's rounding mode. */
static inline uint32_t fixrec_bits_of_f16(float number) {
    uint32_t raw = fixrec_bits_of_f32(number);
    uint32_t sign = (raw >> 16) & 0x8000;
    uint32_t magnitude = raw & 0x7fffffff;
    if (magnitude > 0x7f800000) return 0x7e00;
    if (magnitude >= 0x477ff000) return sign | 0x7c00;
    if (magnitude <= 0x33000000) return sign;
    bool is_normal = magnitude >= 0x38800000;
    uint32_t shift = is_normal ? 13 : 126 - (magnitude >> 23);
    uint32_t exact = is_normal ? magnitude - 0x38000000 : (magnitude & 0x7fffff) | 0x800000;
    return sign | ((exact + (1u << (shift - 1)) - 1 + ((exact >> shift) & 1)) >> shift);
}`,
  fixrec_f16_of_bits: `
static inline float fixrec_f16_of_bits(uint32_t raw) {
    uint32_t magnitude = raw & 0x7fff;
    uint32_t widened = magnitude < 0x400
        ? fixrec_bits_of_f32((float)magnitude / 16777216.0f)
        : (magnitude << 13) + (magnitude < 0x7c00 ? 0x38000000u : 0x70000000u);
    return fixrec_f32_of_bits(((raw & 0x8000) << 16) | widened);
}`,
  fixrec_u128: `
/** The number high * 2^64 + low. */
typedef struct fixrec_u128 {
    uint64_t low;
    uint64_t high;
} fixrec_u128;`,
  fixrec_i128: `
/** The number high * 2^64 + low, so -1 is {UINT64_MAX, -1}. */
typedef struct fixrec_i128 {
    uint64_t low;
    int64_t high;
} fixrec_i128;`,
  fixrec_is_less: `
/** Compares two numbers of 128 bits. */
static inline bool fixrec_is_less(int64_t high, uint64_t low, int64_t other_high, uint64_t other_low) {
    return high < other_high || (high == other_high && low < other_low);
}`,
  fixrec_negated: `
static inline fixrec_i128 fixrec_negated(fixrec_i128 number) {
    number.high = fixrec_signed(~(uint64_t)number.high + (number.low == 0), 64);
    number.low = ~number.low + 1;
    return number;
}`,
  fixrec_digit: `
/** Returns one half byte of a packed decimal, counted from the most significant. */
static inline unsigned fixrec_digit(const uint8_t *bytes, size_t index) {
    return ((unsigned)bytes[index / 2] >> (index % 2 ? 0 : 4)) & 15;
}`,
  fixrec_is_comp3: `
/** Whether the bytes hold up to \`count\` digits and then the sign C, D or F. */
static inline bool fixrec_is_comp3(const uint8_t *bytes, size_t count) {
    unsigned sign = fixrec_digit(bytes, count | 1);
    if (count % 2 == 0 && fixrec_digit(bytes, 0) != 0) return false;
    for (size_t i = 0; i < (count | 1); i++) {
        if (fixrec_digit(bytes, i) > 9) return false;
    }
    return sign == 0xc || sign == 0xd || sign == 0xf;
}`,
  fixrec_load_comp3: `
static inline int64_t fixrec_load_comp3(const uint8_t *bytes, size_t size) {
    int64_t number = 0;
    for (size_t i = 0; i < 2 * size - 1; i++) number = number * 10 + fixrec_digit(bytes, i);
    return (bytes[size - 1] & 15) == 0xd ? -number : number;
}`,
  fixrec_store_comp3: `
static inline void fixrec_store_comp3(uint8_t *bytes, size_t size, int64_t number) {
    uint64_t rest = (uint64_t)(number < 0 ? -number : number);
    bytes[size - 1] = (uint8_t)(((rest % 10) << 4) | (number < 0 ? 0xdu : 0xcu));
    rest /= 10;
    for (size_t i = size - 1; i > 0; i--, rest /= 100) {
        bytes[i - 1] = (uint8_t)(((rest % 100 / 10) << 4) | (rest % 10));
    }
}`,
  fixrec_load_wide_comp3: `
static inline fixrec_i128 fixrec_load_wide_comp3(const uint8_t *bytes, size_t size) {
    fixrec_i128 number = {0, 0};
    for (size_t i = 0; i < 2 * size - 1; i++) {
        uint64_t bottom = (number.low & 0xffffffff) * 10 + fixrec_digit(bytes, i);
        uint64_t middle = (number.low >> 32) * 10 + (bottom >> 32);
        number.low = (middle << 32) | (bottom & 0xffffffff);
        number.high = number.high * 10 + (int64_t)(middle >> 32);
    }
    return (bytes[size - 1] & 15) == 0xd ? fixrec_negated(number) : number;
}`,
  fixrec_take_digit: `
/** Divides a number that is not negative by ten, and returns the remainder. */
static inline uint64_t fixrec_take_digit(fixrec_i128 *number) {
    uint64_t middle = ((uint64_t)(number->high % 10) << 32) | (number->low >> 32);
    uint64_t bottom = ((middle % 10) << 32) | (number->low & 0xffffffff);
    number->high /= 10;
    number->low = ((middle / 10) << 32) | (bottom / 10);
    return bottom % 10;
}`,
  fixrec_store_wide_comp3: `
static inline void fixrec_store_wide_comp3(uint8_t *bytes, size_t size, fixrec_i128 number) {
    fixrec_i128 rest = number.high < 0 ? fixrec_negated(number) : number;
    for (size_t i = size; i > 0; i--) {
        uint64_t low = i < size ? fixrec_take_digit(&rest) : number.high < 0 ? 0xdu : 0xcu;
        bytes[i - 1] = (uint8_t)((fixrec_take_digit(&rest) << 4) | low);
    }
}`,
};
