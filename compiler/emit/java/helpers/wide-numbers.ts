// These Java helpers handle the numbers that Java has no primitive type for: integers of 128 bits,
// and halves. Each is listed under its name.

export const WIDE_NUMBER_HELPERS: Record<string, string> = {
  getBigInteger: `
static BigInteger getBigInteger(ByteBuffer buffer, int at, boolean signed, boolean little) {
    long high = little ? getLongLE(buffer, at + 8) : getLongBE(buffer, at);
    long low = little ? getLongLE(buffer, at) : getLongBE(buffer, at + 8);
    if (high == low >> 63 && (signed || high == 0)) return BigInteger.valueOf(low);
    byte[] bytes = ByteBuffer.allocate(16).putLong(high).putLong(low).array();
    return signed ? new BigInteger(bytes) : new BigInteger(1, bytes);
}`,
  putBigInteger: `
static void putBigInteger(ByteBuffer buffer, int at, boolean little, BigInteger value) {
    long low = value.longValue();
    long high = value.bitLength() < 64 ? low >> 63 : value.shiftRight(64).longValue();
    if (little) {
        putLongLE(buffer, at, low);
        putLongLE(buffer, at + 8, high);
    } else {
        putLongBE(buffer, at, high);
        putLongBE(buffer, at + 8, low);
    }
}`,
  checkBigInteger: `
static BigInteger checkBigInteger(BigInteger value, boolean signed, String path) {
    if (fitsIn(required(value, path), 128, signed)) return value;
    throw invalid(path, signed ? "an integer from -2^127 to 2^127 - 1" : "an integer from 0 to 2^128 - 1", value);
}`,
  fitsIn: `
private static boolean fitsIn(BigInteger value, int bits, boolean signed) {
    return signed ? value.bitLength() < bits : value.signum() >= 0 && value.bitLength() <= bits;
}`,
  unsignedValue: `
static BigInteger unsignedValue(long bits) {
    return bits >= 0 ? BigInteger.valueOf(bits) : BigInteger.valueOf(bits & Long.MAX_VALUE).setBit(63);
}`,
  halfToFloat: `
/** Java 17 has no Float.float16ToFloat. */
static float halfToFloat(int bits) {
    int exponent = bits >> 10 & 31;
    int fraction = bits & 1023;
    int magnitude = exponent == 0
            ? Float.floatToRawIntBits(fraction * 0x1p-24f)
            : (exponent == 31 ? 255 : exponent + 112) << 23 | fraction << 13;
    return Float.intBitsToFloat((bits & 0x8000) << 16 | magnitude);
}`,
  floatToHalf: `
/** Rounds to the nearest half, and a tie to the even one. */
static int floatToHalf(float value, String path) {
    int sign = Float.floatToRawIntBits(value) >>> 16 & 0x8000;
    float magnitude = Math.abs(value);
    if (magnitude < 0x1p-14f) return sign | (int) Math.rint(magnitude * 0x1p24f);
    if (magnitude < 65520f) {
        // A carry out of the fraction adds to the exponent.
        int bits = Float.floatToRawIntBits(magnitude) - (112 << 23);
        return sign | (bits + 0xfff + (bits >> 13 & 1)) >> 13;
    }
    if (Float.isFinite(value)) throw invalid(path, "a number that f16 holds", value);
    return Float.isNaN(value) ? 0x7e00 : sign | 0x7c00;
}`,
};
