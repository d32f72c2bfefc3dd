// The primitives are unrolled, so each length has its own lines.
import { readText, writeText, zero } from "fixrec/codegen";
import { expect, test } from "vitest";

const upTo = (last) => Array.from({ length: last + 1 }, (_, i) => i);
const letters = (length) => Buffer.from(upTo(length - 1).map((i) => 48 + i));
const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const read = (bytes, size) => readText(viewOf(bytes), 0, size, "text");

test("text of each length is read from a field of each size, whatever follows it", () => {
  for (const size of upTo(40).slice(1)) {
    for (const length of upTo(size)) {
      for (const after of [0x00, 0x41, 0xff]) {
        const bytes = Buffer.alloc(size + 4, after);
        letters(length).copy(bytes);
        if (length < size) bytes[length] = 0;
        const expected = letters(length).toString();
        expect([read(bytes, size), read(bytes.subarray(0, size), size)]).toEqual([
          expected,
          expected,
        ]);
      }
    }
  }
});

test("a byte above 127 is noticed at each place", () => {
  for (const size of upTo(40).slice(1)) {
    for (const place of upTo(size - 1)) {
      const bytes = letters(size);
      bytes[place] = 0x80;
      expect(read(bytes, size)).toBe(bytes.toString());
    }
  }
});

test("text of each length is written with its padding, and nothing beside it", () => {
  for (const size of upTo(40).slice(1)) {
    for (const length of upTo(size)) {
      const [bytes, expected] = [Buffer.alloc(size + 2, 9), Buffer.alloc(size + 2, 9)];
      writeText(viewOf(bytes), 1, size, letters(length).toString(), "text");
      letters(length).copy(expected.fill(0, 1, size + 1), 1);
      expect(bytes.toString("hex")).toBe(expected.toString("hex"));
    }
  }
});

test("zero clears exactly each size", () => {
  for (const size of upTo(140)) {
    const bytes = Buffer.alloc(size + 2, 9);
    zero(viewOf(bytes), 1, size);
    expect([...bytes]).toEqual([9, ...Array(size).fill(0), 9]);
  }
});
