// These Java helpers turn a `string(..)` into bytes and back. Each is listed under its name. Such a
// string is never cut or padded, and may hold NUL. Measuring has refused a null by the time it is encoded.

export const TAIL_TEXT_HELPERS: Record<string, string> = {
  utf8Size: `
/** A lone surrogate takes the three bytes of U+FFFD. */
static long utf8Size(String text) {
    long size = text.length();
    for (int i = 0; i < text.length(); i++) {
        char unit = text.charAt(i);
        if (unit < 0x80) continue;
        size += unit < 0x800 ? 1 : 2;
        if (Character.isHighSurrogate(unit) && text.codePointAt(i) > 0xffff) i++;
    }
    return size;
}`,
  withoutLoneSurrogates: `
private static String withoutLoneSurrogates(String text, boolean strict, String path) {
    for (int i = 0; i < text.length(); i++) {
        if (!Character.isSurrogate(text.charAt(i))) continue;
        if (text.codePointAt(i++) > 0xffff) continue;
        if (strict) throw invalid(path, "well-formed text", "a lone surrogate");
        return wellFormed(text);
    }
    return text;
}`,
  encodeUtf8: `
static byte[] encodeUtf8(String value, boolean strict, String path) {
    return withoutLoneSurrogates(value, strict, path).getBytes(StandardCharsets.UTF_8);
}`,
  badCharacter: `
private static IllegalArgumentException badCharacter(Object encoding, char unit, String path) {
    return invalid(path, encoding + " text", String.format("U+%04X", (int) unit));
}`,
  encodeSingleBytes: `
static byte[] encodeSingleBytes(String value, Charset charset, int highest, String path) {
    for (int i = 0; i < value.length(); i++) {
        if (value.charAt(i) > highest) throw badCharacter(charset, value.charAt(i), path);
    }
    return value.getBytes(charset);
}`,
  encodeByTable: `
private static byte[] encodeByTable(byte[] table, String title, String value, String path) {
    byte[] bytes = new byte[value.length()];
    for (int i = 0; i < bytes.length; i++) {
        char unit = value.charAt(i);
        if (unit < table.length) bytes[i] = table[unit];
        if (bytes[i] == 0 && unit != 0) throw badCharacter(title, unit, path);
    }
    return bytes;
}`,
  encodeUtf16: `
static byte[] encodeUtf16(String value, boolean strict, boolean little, String path) {
    return withoutLoneSurrogates(value, strict, path).getBytes(little ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE);
}`,
  decodeUtf16: `
/** The JDK's decoder would drop the unit after a lone surrogate. */
static String decodeUtf16(byte[] bytes, boolean strict, boolean little, String path) {
    if (bytes.length % 2 != 0) throw invalid(path, "whole units of UTF-16", bytes.length + " bytes");
    ByteBuffer units = ByteBuffer.wrap(bytes).order(little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    return withoutLoneSurrogates(units.asCharBuffer().toString(), strict, path);
}`,
};
