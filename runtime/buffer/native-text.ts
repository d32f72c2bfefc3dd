// Node.js can decode part of a DataView directly, in half the time that a TextDecoder and the
// Uint8Array for it take on a line of text. Node.js does not document that, so it is tried out first.

type Slice = (this: DataView, start: number, end: number) => string;

/** Gives Buffer's method of this name, if it makes `expected` of the bytes below. */
function soundSlice(name: string, expected: string): Slice | undefined {
  try {
    const { Buffer } = globalThis as unknown as { Buffer: { prototype: Record<string, Slice> } };
    const slice = Buffer.prototype[name]!;
    const { buffer } = Uint8Array.of(1, 2, 0xef, 0xbb, 0xbf, 0, 0xc3, 0xa9, 0xff, 0xe2, 0x82, 0xac);
    return slice.call(new DataView(buffer, 1), 1, 10) === expected ? slice : undefined;
  } catch {
    return undefined;
  }
}

/** Decodes UTF-8 as a lenient TextDecoder does. It is undefined where the platform has no such function. */
export const nativeUtf8 = /* @__PURE__ */ soundSlice("utf8Slice", "\uFEFF\0\u00E9\uFFFD\uFFFD");

/** Gives a character for each byte. It is undefined where the platform has no such function. */
export const nativeLatin1 = /* @__PURE__ */ soundSlice(
  "latin1Slice",
  "\xEF\xBB\xBF\0\xC3\xA9\xFF\xE2\x82",
);
