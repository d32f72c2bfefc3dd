// A codec reaches bytes by several routes, chosen by a buffer's size and by how often it is seen.
import { deepStrictEqual } from "node:assert";
import vm from "node:vm";
import { pooledBytes } from "fixrec";
import { beforeAll, describe, expect, test } from "vitest";
import { hex } from "../support/project.js";
import { ENGINES, errorOf } from "./codecs.js";

const SCHEMA = `
  record Pair { a: u16; b: u16; }
  record Mixed { id: bytes(2); levels: [u16; 2] @typed; note: string(100); when: timestamp; }`;
/** Enough uses of one buffer for the runtime to remember it. */
const OFTEN = 300;
const mixed = {
  id: Uint8Array.of(1, 2),
  levels: Uint16Array.of(3, 4),
  note: "é".repeat(45),
  when: new Date(5),
};

const BUFFERS = {
  "a small buffer": () => new Uint8Array(120),
  "a buffer of 1,024 bytes": () => new Uint8Array(1024),
  "a buffer of 1,025 bytes": () => new Uint8Array(1025),
  "a slice at an odd place": () => new Uint8Array(new ArrayBuffer(4000), 7, 2000),
  "a Buffer from Node's pool": () => Buffer.allocUnsafe(130),
  "shared memory": () => new Uint8Array(new SharedArrayBuffer(130)),
  "resizable memory": () => new Uint8Array(new ArrayBuffer(130, { maxByteLength: 200 })),
  "another realm's buffer": () => vm.runInNewContext("new Uint8Array(130)"),
  "pooled bytes": () => pooledBytes(130),
  "pooled bytes that are larger than the scratch area": () => pooledBytes(2000),
  "pooled bytes that are no longer the newest": () => [pooledBytes(130), pooledBytes(130)][0],
};

describe.each(ENGINES)("%s", (_, codecsOf) => {
  let Pair, Mixed;
  beforeAll(async () => ({ Pair, Mixed } = await codecsOf(SCHEMA)));

  function wellKnown(bytes) {
    for (let i = 0; i < OFTEN; i++) Pair.serialize({ a: i, b: 0 }, bytes);
    return bytes;
  }

  test.each(Object.entries(BUFFERS))("works on %s, new and well known", async (_, make) => {
    const bytes = make().fill(0xaa);
    const expected = Buffer.alloc(bytes.length, 0xaa).fill(0, 3, 117);
    expected.write(`010203000400${"c3a9".repeat(45)}`, 3, "hex");
    for (let i = 0; i < OFTEN; i++) {
      // What the runtime holds on to during one turn of the event loop, it lets go of after it.
      if (i % 20 === 0) await Promise.resolve();
      const value = { ...mixed, when: new Date(i) };
      expected.writeBigInt64LE(BigInt(i), 109);
      expect(Mixed.serialize(value, bytes, 3)).toBe(bytes);
      deepStrictEqual(Buffer.from(bytes), expected);
      deepStrictEqual(Mixed.deserialize(bytes, 3), value);
    }
  });

  test("takes another realm's values", () => {
    const foreign = vm.runInNewContext(
      "({ id: Uint8Array.of(1, 2), levels: Uint16Array.of(3, 4), when: new Date(5) })",
    );
    expect(Mixed.serialize({ ...mixed, ...foreign })).toEqual(Mixed.serialize(mixed));
  });

  test("results share no memory with their input or with each other", () => {
    const bytes = Mixed.serialize(mixed);
    expect([bytes.byteOffset, bytes.buffer.byteLength]).toEqual([0, Mixed.size]);
    const first = Mixed.deserialize(bytes);
    Mixed.deserialize(bytes.fill(0));
    expect(first).toEqual(mixed);
  });

  test.each([1, -1, 0.5, NaN, Infinity, "0", null, 0n])("refuses the offset %o", (offset) => {
    const slice = () => new Uint8Array(new ArrayBuffer(16), 4, 4);
    for (const bytes of [slice(), wellKnown(slice()), pooledBytes(4)]) {
      const before = hex(bytes.buffer);
      expect(errorOf(() => Pair.serialize({ a: 1, b: 2 }, bytes, offset))?.code).toBe(
        "out-of-bounds",
      );
      expect(errorOf(() => Pair.deserialize(bytes, offset))?.code).toBe("out-of-bounds");
      expect(hex(bytes.buffer)).toBe(before);
    }
  });

  test("refuses what is not a Uint8Array", () => {
    const memory = new ArrayBuffer(8);
    for (const bytes of [
      null,
      "abcd",
      [0, 0, 0, 0],
      memory,
      new DataView(memory),
      new Uint16Array(4),
    ]) {
      expect(errorOf(() => Pair.deserialize(bytes))?.code).toBe("invalid-value");
      expect(errorOf(() => Pair.serialize({ a: 1, b: 2 }, bytes))?.code).toBe("invalid-value");
    }
  });

  test("follows a well-known buffer that grows and shrinks", () => {
    const bytes = wellKnown(new Uint8Array(new ArrayBuffer(6, { maxByteLength: 64 }), 2));
    bytes.buffer.resize(64);
    expect(hex(Pair.serialize({ a: 1, b: 2 }, bytes, 58).subarray(58))).toBe("01000200");
    for (const size of [5, 1]) {
      bytes.buffer.resize(size);
      expect(errorOf(() => Pair.deserialize(bytes))?.code).toBe("out-of-bounds");
    }
  });

  test("refuses a buffer that was transferred away", () => {
    for (const bytes of [new Uint8Array(4), wellKnown(new Uint8Array(4))]) {
      structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
      expect(errorOf(() => Pair.deserialize(bytes))?.code).toBe("out-of-bounds");
      expect(errorOf(() => Pair.serialize({ a: 1, b: 2 }, bytes))?.code).toBe("out-of-bounds");
    }
  });

  test("a getter can use the codec that is reading it, also after a failure", () => {
    const value = {
      a: 1,
      get b() {
        errorOf(() => Pair.serialize({ a: 7, b: -1 }));
        const { b } = Pair.deserialize(Pair.serialize({ a: 8, b: 2 }, pooledBytes));
        return Pair.deserialize(Pair.serialize({ a: 9, b })).b;
      },
    };
    for (let i = 0; i < OFTEN; i++) {
      expect(hex(Pair.serialize(value))).toBe("01000200");
      expect(hex(Pair.serialize(value, pooledBytes))).toBe("01000200");
      expect(hex(Pair.serialize(value, new Uint8Array(5), 1))).toBe("0001000200");
    }
  });
});

describe("pooledBytes", () => {
  test("gives zeroed slices that never overlap, across slabs", () => {
    const sizes = Array.from({ length: 250 }, (_, i) => (i * 617) % 9000);
    const slices = sizes.map((size, i) => {
      const bytes = pooledBytes(size);
      deepStrictEqual(bytes, new Uint8Array(size));
      return bytes.fill(i + 1);
    });
    slices.forEach((bytes, i) => deepStrictEqual(bytes, new Uint8Array(sizes[i]).fill(i + 1)));
    expect(new Set(slices.map((bytes) => bytes.buffer)).size).toBeLessThan(slices.length / 2);
  });

  test("goes on after its slab was transferred away", () => {
    const { buffer } = pooledBytes(8);
    structuredClone(buffer, { transfer: [buffer] });
    expect(pooledBytes(8)).toEqual(new Uint8Array(8));
  });

  test.each([-1, 1.5, NaN, "8", undefined])("refuses the size %o", (size) => {
    expect(errorOf(() => pooledBytes(size))?.code).toBe("out-of-bounds");
  });
});
