// These Java helpers check values and bytes. Each is listed under its name.

/** These exceptions take no message, so a subclass gives them one. */
function roomCheck(name: string, exception: string, sizeType = "int"): string {
  return `
/** Gives the buffer's position. */
static int ${name}(ByteBuffer buffer, ${sizeType} size, String path) {
    int at = buffer.position();
    if (buffer.limit() - at >= size) return at;
    String message = shortage(buffer, at, size, path);
    throw new ${exception}() {
        private static final long serialVersionUID = 1;

        @Override
        public String getMessage() {
            return message;
        }
    };
}`;
}

function indexCheck(name: string, sizeType: string): string {
  return `
static int ${name}(ByteBuffer buffer, int at, ${sizeType} size, String path) {
    if (at >= 0 && at <= buffer.limit() - size) return at;
    throw new IndexOutOfBoundsException(shortage(buffer, at, size, path));
}`;
}

function rangeCheck(name: string, type: string): string {
  return `
static ${type} ${name}(${type} value, ${type} min, ${type} max, String path) {
    if (value < min || value > max) throw outOfRange(value, min, max, path);
    return value;
}`;
}

export const CHECK_HELPERS: Record<string, string> = {
  startWrite: roomCheck("startWrite", "BufferOverflowException"),
  startRead: roomCheck("startRead", "BufferUnderflowException"),
  checkIndex: indexCheck("checkIndex", "int"),
  // The size that a tail states may be too large for an int.
  startLongRead: roomCheck("startLongRead", "BufferUnderflowException", "long"),
  checkLongIndex: indexCheck("checkLongIndex", "long"),
  shortage: `
private static String shortage(ByteBuffer buffer, int at, long size, String path) {
    return path + ": needs " + size + " bytes at index " + at + ", but the limit is " + buffer.limit();
}`,
  required: `
static <T> T required(T value, String path) {
    if (value == null) throw invalid(path, "a value", null);
    return value;
}`,
  checkInt: rangeCheck("checkInt", "int"),
  checkLong: rangeCheck("checkLong", "long"),
  outOfRange: `
private static IllegalArgumentException outOfRange(long value, long min, long max, String path) {
    return invalid(path, "an integer from " + min + " to " + max, value);
}`,
  checkLength: `
static int checkLength(long length, int min, int max, String path) {
    if (length >= min && length <= max) return (int) length;
    throw invalid(path, (min == max ? "" : "up to ") + max + " elements", length);
}`,
  isPresent: `
static boolean isPresent(ByteBuffer buffer, int at, String path) {
    int flag = Byte.toUnsignedInt(buffer.get(at));
    if (flag > 1) throw invalid(path, "a presence byte of 0 or 1", flag);
    return flag == 1;
}`,
  badNull: `
static IllegalArgumentException badNull(String sentinel, String path) {
    return new IllegalArgumentException(path + ": this value would be stored as " + sentinel + ", which means null here");
}`,
  checkDay: `
private static int checkDay(long day, String path) {
    if (day >= -719_162 && day <= 2_932_896) return (int) day;
    throw invalid(path, "a date in the years 0001 to 9999", "day " + day + " since 1970");
}`,
  toDate: `
static LocalDate toDate(int day, String path) {
    return LocalDate.ofEpochDay(checkDay(day, path));
}`,
  fromDate: `
static int fromDate(LocalDate value, String path) {
    return checkDay(required(value, path).toEpochDay(), path);
}`,
  checkTime: `
private static Instant checkTime(Instant time, String path) {
    long second = time.getEpochSecond();
    if (second >= -62_135_596_800L && second <= 253_402_300_799L) return time;
    throw invalid(path, "a time in the years 0001 to 9999", time);
}`,
  toInstant: `
static Instant toInstant(long milliseconds, String path) {
    return checkTime(Instant.ofEpochMilli(milliseconds), path);
}`,
  fromInstant: `
static long fromInstant(Instant value, String path) {
    return checkTime(required(value, path), path).toEpochMilli();
}`,
  toDecimal: `
static BigDecimal toDecimal(long units, int precision, int scale, String path) {
    BigDecimal value = BigDecimal.valueOf(units, scale);
    if (value.precision() > precision) throw badDecimal(value, precision, scale, path);
    return value;
}`,
  fromDecimal: `
static long fromDecimal(BigDecimal value, int precision, int scale, String path) {
    try {
        long units = required(value, path).scaleByPowerOfTen(scale).longValueExact();
        toDecimal(units, precision, scale, path);
        return units;
    } catch (ArithmeticException e) {
        throw badDecimal(value, precision, scale, path);
    }
}`,
  badDecimal: `
private static IllegalArgumentException badDecimal(BigDecimal value, int precision, int scale, String path) {
    return invalid(path, "up to " + (precision - scale) + " digits before the point and " + scale + " after", value);
}`,
  invalid: `
static IllegalArgumentException invalid(String path, String expected, Object found) {
    return new IllegalArgumentException(path + ": expected " + expected + ", got " + found);
}`,
  within: String.raw`
/** Line.number within Order.lines[3] becomes Order.lines[3].number. */
static IllegalArgumentException within(String path, IllegalArgumentException inner) {
    var outer = new IllegalArgumentException(path + inner.getMessage().replaceFirst("^\\w*", ""));
    outer.setStackTrace(inner.getStackTrace());
    return outer;
}`,
};
