// These Java helpers read and write strings. Each is listed under its name, and `pad` is the
// padding byte.

export const TEXT_HELPERS: Record<string, string> = {
  textBytes: `
private static byte[] textBytes(ByteBuffer buffer, int at, int size, int pad) {
    int length = 0;
    while (length < size && buffer.get(at + length) != 0) length++;
    while (length > 0 && buffer.get(at + length - 1) == pad) length--;
    return getBytes(buffer, at, length, null);
}`,
  getText: `
static String getText(ByteBuffer buffer, int at, int size, int pad, Charset charset) {
    return decodeText(textBytes(buffer, at, size, pad), charset);
}`,
  decodeText: `
static String decodeText(byte[] bytes, Charset charset) {
    if (charset == StandardCharsets.UTF_8) {
        // Java reads an encoded surrogate as one U+FFFD. The WHATWG rule gives one for each byte.
        for (int i = 1; i < bytes.length; i++) {
            if (bytes[i - 1] == (byte) 0xed && (bytes[i] & 0xe0) == 0xa0) bytes[i - 1] = (byte) 0xff;
        }
    }
    return new String(bytes, charset);
}`,
  parseHex: `
static byte[] parseHex(String digits) {
    return java.util.HexFormat.of().parseHex(digits);
}`,
  withoutPadding: `
/** Text that an older version stored may end with what is padding today. */
static String withoutPadding(String text, int pad) {
    int end = text.length();
    while (end > 0 && text.charAt(end - 1) == pad) end--;
    return text.substring(0, end);
}`,
  getStrictText: `
static String getStrictText(ByteBuffer buffer, int at, int size, int pad, Charset charset, String path) {
    return decodeStrictText(textBytes(buffer, at, size, pad), charset, path);
}`,
  decodeStrictText: String.raw`
static String decodeStrictText(byte[] bytes, Charset charset, String path) {
    String text = new String(bytes, charset);
    if (text.indexOf('\ufffd') >= 0 && !Arrays.equals(bytes, text.getBytes(charset))) {
        throw invalid(path, charset + " text", "invalid bytes");
    }
    return text;
}`,
  putText: String.raw`
/** Cuts at the last whole code point that fits. */
static void putText(ByteBuffer buffer, int at, int size, int pad, Charset charset, String value, String path) {
    boolean isUtf8 = charset == StandardCharsets.UTF_8;
    int highest = isUtf8 ? 0xffff : charset == StandardCharsets.US_ASCII ? 0x7f : 0xff;
    boolean hasSurrogates = false;
    required(value, path);
    for (int i = 0; i < value.length(); i++) {
        char unit = value.charAt(i);
        if (unit == 0 || unit > highest) {
            throw invalid(path, charset + " text without NUL", String.format("U+%04X", (int) unit));
        }
        hasSurrogates |= Character.isSurrogate(unit);
    }
    byte[] bytes = (hasSurrogates ? wellFormed(value) : value).getBytes(charset);
    int length = Math.min(bytes.length, size);
    while (isUtf8 && length < bytes.length && (bytes[length] & 0xc0) == 0x80) length--;
    buffer.put(at, bytes, 0, length);
    fill(buffer, at + length, size - length, pad);
}`,
  putStrictText: `
static void putStrictText(ByteBuffer buffer, int at, int size, int pad, Charset charset, String value, String path) {
    byte[] bytes = required(value, path).getBytes(charset);
    if (!value.equals(new String(bytes, charset))) {
        throw invalid(path, charset + " text", "a character that it cannot encode");
    }
    if (bytes.length > size) throw invalid(path, "a string of up to " + size + " bytes", bytes.length);
    if (pad == ' ' && value.endsWith(" ")) {
        throw invalid(path, "a string that reads back whole", "trailing spaces");
    }
    putText(buffer, at, size, pad, charset, value, path);
}`,
  wellFormed: `
private static String wellFormed(String text) {
    int[] points = text.codePoints().map(point -> point >> 11 == 0xd800 >> 11 ? 0xfffd : point).toArray();
    return new String(points, 0, points.length);
}`,
};
