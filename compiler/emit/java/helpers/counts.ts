// These Java helpers convert decimals, dates and times whose count has its own unit or storage. Each
// is listed under its name. `perSecond` is the number of a time's units in one second.

export const COUNT_HELPERS: Record<string, string> = {
  countToDate: `
static LocalDate countToDate(long day, String path) {
    return LocalDate.ofEpochDay(checkDay(day, path));
}`,
  bigCountToDate: `
static LocalDate bigCountToDate(BigInteger day, String path) {
    if (day.bitLength() < 64) return countToDate(day.longValue(), path);
    throw invalid(path, "a date in the years 0001 to 9999", "day " + day + " since 1970");
}`,
  dateToCount: `
static long dateToCount(LocalDate value, int first, int last, String path) {
    long day = required(value, path).toEpochDay();
    if (day >= first && day <= last) return day;
    throw invalid(path, "a date from " + LocalDate.ofEpochDay(first) + " to " + LocalDate.ofEpochDay(last), value);
}`,
  timeAt: `
private static Instant timeAt(long second, long fraction, int perSecond) {
    return Instant.ofEpochSecond(second, fraction * (1_000_000_000 / perSecond));
}`,
  storedTime: `
private static Instant storedTime(long second, long fraction, int perSecond, String path) {
    if (second >= -62_135_596_800L && second <= 253_402_300_799L) return timeAt(second, fraction, perSecond);
    throw badSecond(second, path);
}`,
  badSecond: `
private static IllegalArgumentException badSecond(Object second, String path) {
    return invalid(path, "a time in the years 0001 to 9999", "second " + second + " since 1970");
}`,
  countToTime: `
static Instant countToTime(long count, int perSecond, String path) {
    return storedTime(Math.floorDiv(count, perSecond), Math.floorMod(count, perSecond), perSecond, path);
}`,
  unsignedCountToTime: `
static Instant unsignedCountToTime(long count, int perSecond, String path) {
    return count >= 0 ? countToTime(count, perSecond, path) : bigCountToTime(unsignedValue(count), perSecond, path);
}`,
  bigCountToTime: `
static Instant bigCountToTime(BigInteger count, int perSecond, String path) {
    if (count.bitLength() < 64) return countToTime(count.longValue(), perSecond, path);
    BigInteger fraction = count.mod(BigInteger.valueOf(perSecond));
    BigInteger second = count.subtract(fraction).divide(BigInteger.valueOf(perSecond));
    if (second.bitLength() >= 64) throw badSecond(second, path);
    return storedTime(second.longValue(), fraction.longValue(), perSecond, path);
}`,
  checkTimeRange: `
/** Each end of the range is a second, and a count of units past it. */
static Instant checkTimeRange(Instant value, int perSecond, long first, int firstFraction, long last, int lastFraction, String path) {
    long second = required(value, path).getEpochSecond();
    int fraction = value.getNano() / (1_000_000_000 / perSecond);
    boolean isEarly = second < first || second == first && fraction < firstFraction;
    boolean isLate = second > last || second == last && fraction > lastFraction;
    if (isEarly || isLate) throw badTime(value, timeAt(first, firstFraction, perSecond), timeAt(last, lastFraction, perSecond), path);
    return value;
}`,
  badTime: `
private static IllegalArgumentException badTime(Instant value, Instant first, Instant last, String path) {
    return invalid(path, "a time from " + first + " to " + last, value);
}`,
  timeToCount: `
/** Drops a finer fraction, toward the past. An overflow on the way leaves the 64 bits right. */
static long timeToCount(Instant time, int perSecond) {
    return time.getEpochSecond() * perSecond + time.getNano() / (1_000_000_000 / perSecond);
}`,
  timeToBigCount: `
static BigInteger timeToBigCount(Instant time, int perSecond) {
    BigInteger fraction = BigInteger.valueOf(time.getNano() / (1_000_000_000 / perSecond));
    return BigInteger.valueOf(time.getEpochSecond()).multiply(BigInteger.valueOf(perSecond)).add(fraction);
}`,
  unsignedCountToDecimal: `
static BigDecimal unsignedCountToDecimal(long units, int precision, int scale, String path) {
    return units >= 0 ? toDecimal(units, precision, scale, path) : bigCountToDecimal(unsignedValue(units), precision, scale, path);
}`,
  bigCountToDecimal: `
static BigDecimal bigCountToDecimal(BigInteger units, int precision, int scale, String path) {
    BigDecimal value = new BigDecimal(units, scale);
    if (value.precision() > precision) throw badDecimal(value, precision, scale, path);
    return value;
}`,
  decimalToCount: `
static long decimalToCount(BigDecimal value, int scale, long min, long max, String path) {
    try {
        long units = required(value, path).scaleByPowerOfTen(scale).longValueExact();
        if (units >= min && units <= max) return units;
    } catch (ArithmeticException e) {
        // Too many digits get the same message as a value out of range.
    }
    String range = BigDecimal.valueOf(min, scale).toPlainString() + " to " + BigDecimal.valueOf(max, scale).toPlainString();
    throw invalid(path, "a decimal from " + range + " with up to " + scale + " places", value);
}`,
  decimalUnits: `
private static BigInteger decimalUnits(BigDecimal value, int precision, int scale, String path) {
    if (required(value, path).signum() == 0) return BigInteger.ZERO;
    // The digits are counted first, since a value such as 1E+999999999 takes minutes to spell out.
    long digits = (long) value.precision() - value.scale() + scale;
    if (digits < 1 || digits > precision) throw badDecimal(value, precision, scale, path);
    try {
        return value.setScale(scale).unscaledValue();
    } catch (ArithmeticException e) {
        throw badDecimal(value, precision, scale, path);
    }
}`,
  decimalToBigCount: `
static BigInteger decimalToBigCount(BigDecimal value, int precision, int scale, int bits, boolean signed, String path) {
    BigInteger units = decimalUnits(value, precision, scale, path);
    if (fitsIn(units, bits, signed)) return units;
    throw invalid(path, "a decimal whose count fits " + (signed ? "i" : "u") + bits, value);
}`,
  halfByte: `
private static int halfByte(ByteBuffer buffer, int at, int index) {
    return buffer.get(at + (index >> 1)) >> (index % 2 == 0 ? 4 : 0) & 15;
}`,
  getComp3: `
static BigDecimal getComp3(ByteBuffer buffer, int at, int precision, int scale, String path) {
    int end = precision | 1;
    int sign = halfByte(buffer, at, end);
    boolean isSound = (sign == 0xc || sign == 0xd || sign == 0xf) && (end == precision || halfByte(buffer, at, 0) == 0);
    char[] digits = precision > 18 ? new char[end] : null;
    long units = 0;
    for (int i = 0; i < end; i++) {
        int digit = halfByte(buffer, at, i);
        isSound &= digit <= 9;
        if (digits == null) units = units * 10 + digit;
        else digits[i] = (char) ('0' + digit);
    }
    if (!isSound) throw badComp3(buffer, at, precision, path);
    BigDecimal value = digits == null ? BigDecimal.valueOf(units, scale) : new BigDecimal(digits).scaleByPowerOfTen(-scale);
    return sign == 0xd ? value.negate() : value;
}`,
  badComp3: `
private static IllegalArgumentException badComp3(ByteBuffer buffer, int at, int precision, String path) {
    String found = java.util.HexFormat.of().formatHex(getBytes(buffer, at, precision / 2 + 1, null));
    return invalid(path, "a packed decimal of up to " + precision + " digits, with the sign C, D or F", "0x" + found);
}`,
  putComp3: `
static void putComp3(ByteBuffer buffer, int at, int precision, long units) {
    long rest = Math.abs(units);
    buffer.put(at + precision / 2, (byte) (rest % 10 << 4 | (units < 0 ? 0xd : 0xc)));
    rest /= 10;
    for (int i = precision / 2 - 1; i >= 0; i--, rest /= 100) {
        buffer.put(at + i, (byte) (rest / 10 % 10 << 4 | rest % 10));
    }
}`,
  putBigComp3: `
static void putBigComp3(ByteBuffer buffer, int at, int precision, int scale, BigDecimal value, String path) {
    String digits = decimalUnits(value, precision, scale, path).abs().toString();
    int next = digits.length();
    int low = value.signum() < 0 ? 0xd : 0xc;
    for (int i = precision / 2; i >= 0; i--) {
        int high = next > 0 ? digits.charAt(--next) - '0' : 0;
        buffer.put(at + i, (byte) (high << 4 | low));
        low = next > 0 ? digits.charAt(--next) - '0' : 0;
    }
}`,
};
