import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { readArray, writeArray } from "fixrec/node";
import { describe, expect, test } from "vitest";
import { scatterWithSimd } from "../../dist/runtime/file/simd-scatter.js";
import { ZeroPacker } from "../../dist/runtime/file/zeros.js";
import { systemDisk } from "../../dist/runtime/node/disk.js";
import { DISK } from "../../dist/runtime/node/options.js";
import { hex, root, scratch, seed, unhex } from "../support/project.js";
import { Random } from "../support/random-source.js";

const KINDS = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  BigUint64Array,
  BigInt64Array,
  Float32Array,
  Float64Array,
];
const COMPRESSIONS = ["zeros", "deflate", "none"];
const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
const newName = () => path.join(scratch(), "a.rec");
const corrupt = (pattern) =>
  expect.objectContaining({ code: "corrupt", message: expect.stringMatching(pattern) });

/** Random bits, so floats are often NaN, with one byte set in some elements, as in −0. */
function randomArray(Kind, length, density, random) {
  const array = new Kind(length + 1).subarray(1);
  const [bytes, size] = [bytesOf(array), Kind.BYTES_PER_ELEMENT];
  for (let at = 0; at < bytes.length; at += size) {
    if (!random.chance(density)) continue;
    if (random.chance(0.3)) bytes[at + random.integer(0, size - 1)] = 0x80;
    else bytes.set(random.bytes(size), at);
  }
  return array;
}

test.each(KINDS)(`%o comes back bit for bit, seed ${seed}`, (Kind) => {
  const [random, name] = [new Random(seed), newName()];
  const block = 65536 / Kind.BYTES_PER_ELEMENT;
  for (const length of [0, 1, 31, 32, 33, 1025, block, block + 1]) {
    for (const density of [0, 0.02, 0.5, 1]) {
      const array = randomArray(Kind, length, density, random);
      writeArray(name, array, {
        compression: density === 0.5 ? "zeros" : random.pick(COMPRESSIONS),
      });
      const back = readArray(name);
      expect(back.constructor).toBe(Kind);
      expect(bytesOf(back).equals(bytesOf(array)), `${length} at ${density}`).toBe(true);
    }
  }
});

test("a Buffer comes back as a Uint8Array, and other things are refused", () => {
  const name = newName();
  writeArray(name, Buffer.from([0, 1]));
  expect(readArray(name)).toStrictEqual(Uint8Array.of(0, 1));
  for (const wrong of [[1], new Uint8ClampedArray(1), new DataView(new ArrayBuffer(1)), null]) {
    expect(() => writeArray(name, wrong)).toThrow(/expected a typed array/);
  }
  expect(() => writeArray(name, Uint8Array.of(1), { compression: "zip" })).toThrow(
    /none, zeros, deflate/,
  );
});

test("runs of zeros cost next to nothing, and data without zeros hardly grows", () => {
  const [name, array] = [newName(), new Int32Array(1_000_000)];
  writeArray(name, array.fill(7, 300_000, 310_000));
  expect(fs.statSync(name).size).toBeLessThan(0.02 * array.byteLength);
  writeArray(name, array.fill(7));
  expect(fs.statSync(name).size).toBeLessThan(1.01 * array.byteLength);
});

test("a write that fails at any call leaves the old file, and nothing else", () => {
  const name = newName();
  writeArray(name, Uint8Array.of(1, 2));
  for (let failAt = 0; failAt < 5; failAt++) {
    let calls = 0;
    const create = (...args) => {
      const handle = systemDisk.create(...args);
      const write = (...parts) => {
        if (calls++ === failAt) throw Object.assign(new Error("full"), { code: "ENOSPC" });
        return handle.write(...parts);
      };
      return { ...handle, write };
    };
    expect(() => writeArray(name, Uint8Array.of(3), { [DISK]: { ...systemDisk, create } })).toThrow(
      "full",
    );
    expect(readArray(name)).toEqual(Uint8Array.of(1, 2));
    expect(fs.readdirSync(path.dirname(name))).toEqual(["a.rec"]);
  }
});

describe("the zeros block", () => {
  test("has the bytes that the format page gives", () => {
    const raw = new Uint8Array(70 * 2 + 1);
    raw.set([0xaa, 0], 1 * 2);
    raw.set([0, 0xbb], 69 * 2);
    raw[140] = 0xcc;
    // Words 1 and 69: groups 0 and 2 of the bitmap, bit 1 of the first and bit 5 of the second.
    const packed = unhex("05000000 02000000 20000000 aa00 00bb cc");
    expect(hex(new ZeroPacker(2, 141).pack(raw))).toBe(hex(packed));
    const into = new Uint8Array(141).fill(9);
    expect(new ZeroPacker(2, 141).unpack(packed, into)).toBe(true);
    expect(into).toEqual(raw);
  });

  test(`unpacks anywhere, and damaged never leaves its bounds, seed ${seed}`, () => {
    const random = new Random(seed);
    let refused = 0;
    for (let round = 0; round < 2000; round++) {
      const raw = randomArray(Uint8Array, random.integer(1, 600), random.pick([0.01, 0.2]), random);
      const packer = new ZeroPacker(random.pick([1, 2, 4, 8]), 600);
      let packed = packer.pack(raw).slice();
      const start = random.integer(1, 8);
      const whole = new Uint8Array(start + raw.length + 8).fill(9);
      const into = whole.subarray(start, -8);
      expect(packer.unpack(packed, into) && hex(into)).toBe(hex(raw));
      if (random.chance(0.5)) packed = packed.slice(0, random.integer(0, packed.length));
      packed[random.integer(0, 12)] ^= random.integer(1, 255);
      if (!packer.unpack(packed, into)) refused++;
      expect([...whole.subarray(0, start), ...whole.subarray(-8)]).toEqual(
        Array(start + 8).fill(9),
      );
    }
    expect(refused).toBeGreaterThan(1000);
  });
});

describe("a file that claims too much", () => {
  function forged(compression, change) {
    const name = newName();
    writeArray(name, new Int32Array(1000).fill(7, 0, 10), { compression });
    let bytes = fs.readFileSync(name);
    bytes = change(bytes, Number(bytes.readBigUInt64LE(32))) ?? bytes;
    bytes.writeUInt32LE(zlib.crc32(bytes.subarray(0, 124)), 124);
    bytes.copy(bytes, 4096, 0, 128);
    fs.writeFileSync(name, bytes);
    return () => readArray(name);
  }

  test.each([
    [/count is impossible/, (bytes) => void bytes.writeBigUInt64LE(2n ** 40n, 24)],
    [/block size is impossible/, (bytes) => void bytes.writeUInt32LE(2 ** 30, 76)],
    [/block size is impossible/, (bytes) => void bytes.writeUInt32LE(0, 76)],
    [/word size is impossible/, (bytes) => void bytes.writeUInt8(3, 81)],
    [/packed size is impossible/, (bytes) => void bytes.writeBigUInt64LE(2n ** 60n, 88)],
    [/cut off/, (bytes) => void bytes.writeBigUInt64LE(2n ** 40n, 88)],
    [/entry in the index/, (bytes, index) => void bytes.writeUInt32LE(2 ** 31, index + 8)],
    [/entry in the index/, (bytes, index) => void bytes.writeBigUInt64LE(2n ** 60n, index)],
  ])("is corrupt: %s", (pattern, change) =>
    expect(forged("zeros", change)).toThrow(corrupt(pattern)),
  );

  test.each([
    ["inflates past its block", zlib.deflateRawSync(Buffer.alloc(1_000_000))],
    [
      "has bytes after its end",
      Buffer.concat([zlib.deflateRawSync(Buffer.alloc(4000)), Buffer.of(0)]),
    ],
  ])("is corrupt if a stream %s", (_, stream) => {
    const read = forged("deflate", (bytes, index) => {
      bytes.writeUInt32LE(stream.length, index + 8);
      bytes.writeUInt32LE(
        zlib.crc32(Buffer.concat([bytes.subarray(56, 64), Buffer.alloc(8), stream])),
        index + 12,
      );
      bytes.writeBigUInt64LE(BigInt(index + 16 + stream.length), 88);
      return Buffer.concat([bytes.subarray(0, index + 16), stream]);
    });
    expect(read).toThrow(corrupt(/does not unpack to its size/));
  });

  test("of an unknown compression is refused by its number", () => {
    expect(forged("zeros", (bytes) => void bytes.writeUInt8(9, 80))).toThrow(/compression 9/);
  });
});

test.each(COMPRESSIONS)("the fixture of %s still reads", (compression) => {
  const expected = Int16Array.from({ length: 2000 }, (_, i) => (i % 7 === 0 ? 1000 - i : 0));
  expect(readArray(path.join(root, `test/fixtures/packed/${compression}.rec`))).toStrictEqual(
    expected,
  );
});

describe("reading into a given array", () => {
  test.each(KINDS)(`a part of a used %o is filled, and no more (seed ${seed})`, (Kind) => {
    const random = new Random(seed);
    for (const compression of COMPRESSIONS) {
      const [name, array] = [newName(), randomArray(Kind, 70_001, 0.4, random)];
      bytesOf(array).fill(0, 0, 65_536);
      writeArray(name, array, { compression });
      const size = Kind.BYTES_PER_ELEMENT;
      const memory = Buffer.from(new SharedArrayBuffer(array.byteLength + 2 * size)).fill(0xff);
      const into = new Kind(memory.buffer, size, array.length);
      expect(readArray(name, { into })).toBe(into);
      const edge = Buffer.alloc(size, 0xff);
      expect(memory.equals(Buffer.concat([edge, bytesOf(array), edge]))).toBe(true);
    }
  });

  test.each([
    [Float32Array.of(9, 9, 9), "Float32Array(3)"],
    [Int32Array.of(9, 9), "Int32Array(2)"],
    [Int32Array.of(9, 9, 9, 9), "Int32Array(4)"],
  ])("%o is refused and left as it is", (into, described) => {
    const name = newName();
    writeArray(name, Int32Array.of(0, 0, 7));
    const message = expect.stringContaining(`holds Int32Array(3), and \`into\` is ${described}`);
    expect(() => readArray(name, { into })).toThrow(
      expect.objectContaining({ code: "incompatible", message }),
    );
    expect([...new Set(into)]).toEqual([9]);
  });

  test("what is no typed array is refused, as is an array in the place of the options", () => {
    const name = newName();
    writeArray(name, Int32Array.of(7));
    const wrong = [[0], null, new ArrayBuffer(4), new DataView(new ArrayBuffer(4))];
    for (const options of [...wrong.map((into) => ({ into })), new Int32Array(1)])
      expect(() => readArray(name, options)).toThrow(
        expect.objectContaining({ code: "invalid-value" }),
      );
    expect([name].map(readArray)).toEqual([Int32Array.of(7)]);
  });
});

describe("SIMD", () => {
  test.each([1, 2, 4, 8])(`words of %i bytes go where their bits say (seed ${seed})`, (size) => {
    const random = new Random(seed);
    for (const count of [2 ** 20 / size, 0, 1, 31, 33, 1000]) {
      const bitmap = new Uint8Array(4 * Math.ceil(count / 32));
      const [kept, expected] = [random.bytes(count * size), Buffer.alloc(count * size)];
      let next = 0;
      for (let i = 0; i < count; i++) {
        if (random.chance(0.5)) continue;
        bitmap[i >>> 3] |= 1 << (i & 7);
        for (let byte = 0; byte < size; byte++) expected[i * size + byte] = kept[next++];
      }
      const into = Buffer.alloc(count * size, 0xff);
      expect(scatterWithSimd(bitmap, kept.subarray(0, next), into, size)).toBe(true);
      expect(into.equals(expected)).toBe(true);
    }
  });

  test(`without WebAssembly the same arrays are read (seed ${seed})`, () => {
    const arrays = KINDS.map((Kind) => randomArray(Kind, 1001, 0.4, new Random(seed)));
    const names = arrays.map(newName);
    arrays.forEach((array, i) => writeArray(names[i], array));
    const program = `import { readArray } from "fixrec/node";
      delete globalThis.WebAssembly;
      for (const name of ${JSON.stringify(names)}) {
        const into = readArray(name);
        const bytes = new Uint8Array(into.buffer).fill(0xff);
        readArray(name, { into });
        process.stdout.write(bytes);
      }`;
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", program], {
      cwd: root,
    });
    expect(output.equals(Buffer.concat(arrays.map(bytesOf)))).toBe(true);
  });
});
