// Text in a tail reads the same whichever decoder the platform has, and wherever the bytes lie.
import { afterEach, expect, test, vi } from "vitest";

const CONTENTS = [
  [[0xef, 0xbb, 0xbf, 0, 0xc3, 0xa9], "\uFEFF\0é"],
  [[0xed, 0xa0, 0x80, 0xc0, 0x80], "\uFFFD".repeat(5)],
  [[0xf0, 0x9f, 0x98, 0x80, 0xf0, 0x9f, 0x98], "😀\uFFFD"],
];

const MEMORIES = {
  plain: (size) => new ArrayBuffer(size),
  shared: (size) => new SharedArrayBuffer(size),
  resizable: (size) => new ArrayBuffer(size, { maxByteLength: 2 * size }),
};

/** The bytes of a record that has one `string(..)`, `offset` bytes into their Uint8Array. */
function message(content, memory = MEMORIES.plain, offset = 0) {
  const bytes = new Uint8Array(memory(3 + offset + 12 + content.length), 3);
  const { length } = content;
  bytes.set([0, 0, 0, 0, length, 0, 0, 0, length, 0, 0, 0, ...content], offset);
  return bytes;
}

const readerOf =
  ({ readWhole, readTailText }) =>
  (bytes, offset = 0) =>
    readWhole((view, at, tail) => readTailText(view, at, tail, "text"), bytes, offset, 8, "Note");

afterEach(() => vi.restoreAllMocks());

test.each([
  ["works", undefined],
  ["throws", () => expect.unreachable()],
  ["gives other text", () => "?"],
])("long text is decoded alike where Node.js's own decoder %s", async (_, utf8Slice) => {
  const original = Buffer.prototype.utf8Slice;
  // Only a DataView meets the stand-in, since loading a module needs the real decoder.
  vi.spyOn(Buffer.prototype, "utf8Slice").mockImplementation(function (...range) {
    return ((this instanceof DataView && utf8Slice) || original).apply(this, range);
  });
  vi.resetModules();
  const { nativeUtf8 } = await import("../../runtime/buffer/native-text.ts");
  expect(nativeUtf8 === undefined).toBe(utf8Slice !== undefined);
  const read = readerOf(await import("../../runtime/codegen.ts"));
  for (const [content, text] of CONTENTS)
    for (const memory of Object.values(MEMORIES))
      for (const offset of [0, 5]) {
        const bytes = message([...content, ...Array(70).fill(97), ...content], memory, offset);
        expect(read(bytes, offset)).toBe(text + "a".repeat(70) + text);
      }
});

test("a message may be read while another is, as a custom type can do", async () => {
  const codegen = await import("fixrec/codegen");
  const read = readerOf(codegen);
  const both = (view, at, tail) => [read(message([98])), codegen.readTailText(view, at, tail, "")];
  for (let turn = 0; turn < 2; turn++)
    expect(codegen.readWhole(both, message([97]), 0, 8, "Note")).toEqual(["b", "a"]);
});
