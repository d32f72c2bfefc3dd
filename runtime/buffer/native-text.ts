// Node.js can decode part of a DataView directly, in half the time that a TextDecoder and the
// Uint8Array for it take on a line of text. Node.js does not document that, so it is tried out first.

type Utf8Slice = (this: DataView, start: number, end: number) => string;

function soundUtf8Slice(): Utf8Slice | undefined {
  try {
    const { Buffer } = globalThis as unknown as { Buffer: { prototype: { utf8Slice: Utf8Slice } } };
    const { utf8Slice } = Buffer.prototype;
    const { buffer } = Uint8Array.of(1, 2, 0xef, 0xbb, 0xbf, 0, 0xc3, 0xa9, 0xff, 0xe2, 0x82, 0xac);
    const text = utf8Slice.call(new DataView(buffer, 1), 1, 10);
    return text === "\uFEFF\0\u00E9\uFFFD\uFFFD" ? utf8Slice : undefined;
  } catch {
    return undefined;
  }
}

/** Decodes UTF-8 as a lenient TextDecoder does. It is undefined where the platform has no such function. */
export const nativeUtf8 = /* @__PURE__ */ soundUtf8Slice();
