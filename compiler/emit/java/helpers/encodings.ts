// These Java helpers read and write UTF-16 and the code pages. Each is listed under its name. The
// pages are tables, since a JDK need not have IBM037 and its windows-1252 lacks five of the bytes.
import { type CodePage, EBCDIC, WINDOWS_1252 } from "../../../../runtime/buffer/code-pages.js";
import { quote } from "../syntax.js";

/** Each code page has a table, and a name that ends the names of its helpers. */
export const CODE_PAGES = {
  windows1252: { name: "Windows1252", page: WINDOWS_1252 },
  ebcdic: { name: "Ebcdic", page: EBCDIC },
} as const;

function codePageHelpers({ name, page }: { name: string; page: CodePage }): [string, string][] {
  const table = name.toUpperCase();
  const rows = Array.from({ length: 16 }, (_, row) =>
    quote(String.fromCharCode(...page.units.subarray(16 * row, 16 * row + 16))),
  );
  return Object.entries({
    [table]: `
/** The character of each byte. */
private static final String ${table} =
        ${rows.join("\n        + ")};`,
    [`get${name}`]: `
static String get${name}(ByteBuffer buffer, int at, int size, int pad) {
    return decode${name}(textBytes(buffer, at, size, (byte) pad));
}`,
    [`decode${name}`]: `
static String decode${name}(byte[] bytes) {
    char[] units = new char[bytes.length];
    for (int i = 0; i < units.length; i++) units[i] = ${table}.charAt(bytes[i] & 0xff);
    return new String(units);
}`,
    [`${table}_BYTES`]: `
private static final byte[] ${table}_BYTES = bytesByUnit(${table}.toCharArray(), ${page.bytes.length});`,
    [`encode${name}`]: `
static byte[] encode${name}(String value, String path) {
    return encodeByTable(${table}_BYTES, ${quote(page.title)}, value, path);
}`,
    [`put${name}`]: `
static void put${name}(ByteBuffer buffer, int at, int size, int pad, boolean strict, String value, String path) {
    putByTable(buffer, at, size, pad, strict, ${table}_BYTES, ${quote(page.title)}, value, path);
}`,
  });
}

export const ENCODING_HELPERS: Record<string, string> = {
  ...Object.fromEntries(Object.values(CODE_PAGES).flatMap(codePageHelpers)),
  bytesByUnit: `
/** A character that has no byte gets 0. */
private static byte[] bytesByUnit(char[] units, int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < units.length; i++) bytes[units[i]] = (byte) i;
    return bytes;
}`,
  putByTable: `
private static void putByTable(ByteBuffer buffer, int at, int size, int pad, boolean strict, byte[] table, String title, String value, String path) {
    int length = required(value, path).length();
    if (strict && length > size) throw invalid(path, "a string of up to " + size + " bytes", length);
    for (int i = 0; i < length; i++) {
        char unit = value.charAt(i);
        byte code = unit < table.length ? table[unit] : 0;
        if (code == 0) throw invalid(path, title + " text without NUL", String.format("U+%04X", (int) unit));
        if (i < size) buffer.put(at + i, code);
    }
    if (length < size) fill(buffer, at + length, size - length, pad);
}`,
  checkEnd: `
/** Refuses a string whose last character would be read as padding. */
static String checkEnd(String value, int padding, String path) {
    if (required(value, path).isEmpty() || value.charAt(value.length() - 1) != padding) return value;
    throw invalid(path, "a string that reads back whole", padding == ' ' ? "trailing spaces" : "trailing padding");
}`,
  mendSurrogates: `
private static String mendSurrogates(String text, boolean strict, String path) {
    String mended = wellFormed(text);
    if (strict && !mended.equals(text)) throw invalid(path, "UTF-16 text", "a lone surrogate");
    return mended;
}`,
  getUtf16: `
static String getUtf16(ByteBuffer buffer, int at, int size, int pad, boolean strict, boolean little, String path) {
    int length = 0;
    while (2 * length < size && getShortLE(buffer, at + 2 * length) != 0) length++;
    char[] units = new char[length];
    boolean hasSurrogates = false;
    for (int i = 0; i < length; i++) {
        units[i] = (char) (little ? getShortLE(buffer, at + 2 * i) : getShortBE(buffer, at + 2 * i));
        hasSurrogates |= Character.isSurrogate(units[i]);
    }
    while (length > 0 && units[length - 1] == pad) length--;
    String text = new String(units, 0, length);
    return hasSurrogates ? mendSurrogates(text, strict, path) : text;
}`,
  putUtf16: `
/** A cut never splits a pair. */
static void putUtf16(ByteBuffer buffer, int at, int size, int pad, boolean strict, boolean little, String value, String path) {
    int length = Math.min(required(value, path).length(), size / 2);
    if (strict && length < value.length()) throw invalid(path, "a string of up to " + size + " bytes", 2L * value.length());
    boolean hasSurrogates = false;
    for (int i = 0; i < value.length(); i++) {
        if (value.charAt(i) == 0) throw invalid(path, "UTF-16 text without NUL", "U+0000");
        hasSurrogates |= Character.isSurrogate(value.charAt(i));
    }
    String text = hasSurrogates ? mendSurrogates(value, strict, path) : value;
    if (hasSurrogates && Character.isHighSurrogate(text.charAt(length - 1))) length--;
    for (int i = 0; i < size / 2; i++) {
        short unit = (short) (i < length ? text.charAt(i) : pad);
        if (little) putShortLE(buffer, at + 2 * i, unit);
        else putShortBE(buffer, at + 2 * i, unit);
    }
}`,
};
