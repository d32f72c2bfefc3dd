// Strings, bytes and lists of any length. The bytes come from Python's struct.
import { deepStrictEqual } from "node:assert";
import { createHash } from "node:crypto";
import {
  atVersion,
  codecFromLayout,
  deserializeTagged,
  pooledBytes,
  serializeTagged,
} from "fixrec";
import { beforeAll, describe, expect, test } from "vitest";
import { generated, hex, scratch, seed, unhex } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue, spoiled } from "../support/random-value.js";
import { ENGINES, errorOf, layoutsOf, outcome } from "./codecs.js";

const SCHEMA = `
  record Tag { text: string(..); n: u8; }
  record Memo @endian(big) { id: u16; tags: [Tag; ..]; scan: bytes(..)?; wide: string(..) @encoding(utf16); }
  record Packed { flags: [u3; ..]; samples: [i16; ..] @typed; }
  record Aligned @aligned { a: u8; text: string(..) @encoding(ebcdic); }
  record Outer { before: string(..); inner: Tag; }
  record Blob { data: bytes(..); }
  record Fixed { n: u16; }
  union Either : u8 { none; text: string(..); }`;

const FITTING = [
  ["Tag", { text: "", n: 3 }, "00000000000000000300000000"],
  ["Tag", { text: "é\0z ", n: 3 }, "00000000050000000305000000c3a9007a20"],
  [
    "Memo",
    {
      id: 258,
      tags: [
        { text: "x", n: 1 },
        { text: "yz", n: 2 },
      ],
      scan: Uint8Array.of(7),
      wide: "\0😀",
    },
    "0102000000000200000001150000000100000016000000060000001c00000012000000010000000113000000020000000278797a070000d83dde00",
  ],
  [
    "Memo",
    { id: 0, tags: [], scan: null, wide: "" },
    "00000000000000000000000000000000000000000000000000000000000000",
  ],
  [
    "Packed",
    { flags: [1, 2, 7], samples: Int16Array.of(-2, 3) },
    "0000000003000000020000000200000006000000d101feff0300",
  ],
  ["Aligned", { a: 1, text: "A\0" }, "01000000000000000200000002000000c100"],
  ["Either", { kind: "none" }, "00000000000000000000000000"],
  ["Either", { kind: "text", value: "q" }, "0100000000010000000100000071"],
];

describe.each(ENGINES)("%s", (_, codecsOf) => {
  let codecs;
  beforeAll(async () => (codecs = await codecsOf(SCHEMA)));

  test.each(FITTING)("%s stores %o", (name, value, bytes) => {
    const { serialize, deserialize, sizeOf, sizeAt, size } = codecs[name];
    const whole = bytes.length / 2;
    expect([serialize(value), serialize(value, pooledBytes)].map(hex)).toEqual([bytes, bytes]);
    const dirty = serialize(value, new Uint8Array(whole + 3).fill(0x55), 1);
    expect(hex(dirty)).toBe(`55${bytes}5555`);
    expect([deserialize(dirty, 1), sizeOf(value), sizeAt(dirty.subarray(0, size + 5), 1)]).toEqual([
      value,
      whole,
      whole,
    ]);
    for (let room = 0; room < whole; room++) {
      expect(errorOf(() => serialize(value, new Uint8Array(room)))?.code).toBe("out-of-bounds");
      expect(errorOf(() => deserialize(unhex(bytes).subarray(0, room)))?.code).toBe(
        "out-of-bounds",
      );
    }
    expect(deserializeTagged(codecs[name], serializeTagged(codecs[name], value))).toEqual(value);
  });

  test.each([
    ["Tag", "01000000 01000000 00 02000000 6162", "Tag.text", "in its turn"],
    ["Tag", "00000000 01000000 00 02000000 6162", "Tag", "1 bytes left over"],
    ["Tag", "00000000 03000000 00 02000000 6162", "Tag.text", "within the tail"],
    [
      "Outer",
      "00000000 01000000 00000000 01000000 00 01000000 61",
      "Outer.inner.text",
      "in its turn",
    ],
    ["Packed", "00000000 01000004 00000000 00000000 00000000", "Packed.flags", "2^26"],
    ["Packed", "00000000 00000000 00000000 00000004 00000000", "Packed.samples", "within the tail"],
  ])("%s refuses the bytes %s", (name, bytes, path, text) => {
    expect(errorOf(() => codecs[name].deserialize(unhex(bytes)))).toEqual({
      code: "invalid-bytes",
      path,
      message: expect.stringContaining(text),
    });
  });

  test("a value of any size up to the limit is written, and one past it is refused", () => {
    const { Blob, Tag } = codecs;
    const text = "é😀".repeat(500_000);
    expect(Tag.deserialize(Tag.serialize({ text, n: 1 })).text === text).toBe(true);
    const tooLong = { data: new Uint8Array(2 ** 28 + 1) };
    expect(errorOf(() => Blob.serialize(tooLong))).toMatchObject({
      code: "invalid-value",
      path: "Blob.data",
    });
  });

  test("a getter may use another codec meanwhile", () => {
    const { Outer, Tag } = codecs;
    const inner = {
      get text() {
        return hex(Tag.serialize({ text: "zz", n: 9 }));
      },
      n: 1,
    };
    expect(Outer.deserialize(Outer.serialize({ before: "kept", inner }))).toEqual({
      before: "kept",
      inner: { ...inner },
    });
  });

  test("a type without a tail takes a function too, and has no sizes to give", () => {
    const { serialize, sizeOf, sizeAt } = codecs.Fixed;
    expect([hex(serialize({ n: 258 }, pooledBytes)), sizeOf, sizeAt]).toEqual([
      "0201",
      undefined,
      undefined,
    ]);
    expect(errorOf(() => serialize({ n: 1 }, () => new Uint8Array(1))).code).toBe("out-of-bounds");
  });
});

test("the canonical forms never change", () => {
  const form =
    "record R 32\n0 a string(..,utf8)\n8 b string(..,utf16be)\n16 c bytes(..)\n24 d list(..,u16be)\n";
  const { R } = layoutsOf(
    "record R @endian(big) { a: string(..); b: string(..) @encoding(utf16); c: bytes(..); d: [u16; ..]; }",
  );
  expect(R.fingerprint).toBe(createHash("sha256").update(form).digest("hex").slice(0, 16));
});

test("a view reads any field by itself, and sets only those without a pointer", async () => {
  const { Outer, OuterView } = await generated(SCHEMA);
  const values = [
    { before: "ab", inner: { text: "c", n: 1 } },
    { before: "", inner: { text: "de", n: 2 } },
  ];
  const bytes = Buffer.concat(values.map((value) => Outer.serialize(value)));
  const view = new OuterView(bytes);
  view.inner.n = 7;
  expect([view.inner.text, view.before, view.inner.n]).toEqual(["c", "ab", 7]);
  expect(view.$moveTo(Outer.sizeAt(bytes)).inner.text).toBe("de");
  expect(() => (view.before = "x")).toThrow(TypeError);
  expect(errorOf(() => new OuterView(bytes.subarray(0, 22))).code).toBe("out-of-bounds");
});

test("an older version is cut only where that is allowed, and its dropped content is checked too", async () => {
  const folder = scratch();
  await generated("version 1; record R { key: string(2); old: bytes(..); }", folder);
  const { R } = await generated(
    'version 2; record R { note: string(..) = "-"; key: string(..); }',
    folder,
  );
  const old = unhex("6162 00000000 01000000 01000000 ff");
  expect(atVersion(R, 1).deserialize(old)).toEqual({ note: "-", key: "ab" });
  old[2] = 1;
  expect(errorOf(() => atVersion(R, 1).deserialize(old))).toMatchObject({
    code: "invalid-bytes",
    path: "R.old",
  });

  const other = scratch();
  await generated("version 1; record R { key: string(2); }", other);
  const { R: today } = await generated(
    'version 2; record R { note: string(..) = "-"; key: string(..); }',
    other,
  );
  const exact = atVersion(today, 1, { allowLoss: false });
  expect(hex(atVersion(today, 1).serialize({ note: "x", key: "abc" }))).toBe("6162");
  expect(hex(exact.serialize({ note: "-", key: "a" }))).toBe("6100");
  expect(errorOf(() => exact.serialize({ note: "-", key: "abc" })).path).toBe("R.key");
  expect(errorOf(() => exact.serialize({ note: "x", key: "a" })).path).toBe("R.note");
  await expect(
    generated('version 3; record R { note: string(..) = "-"; key: string(9); }', other),
  ).rejects.toThrow("FX605");
});

test(`generated code and the interpreter agree on random values and damage (seed ${seed})`, async () => {
  const text = printSchema(randomSchema(seed, 50, { tails: true }));
  const [module, random, codes] = [await generated(text), new Random(seed), new Set()];
  const plain = (value) =>
    typeof value?.$moveTo === "function"
      ? Object.fromEntries(
          Object.entries(Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value)))
            .filter(([, { get }]) => get)
            .map(([name]) => [name, plain(value[name])]),
        )
      : value;
  for (const layout of Object.values(layoutsOf(text)).filter(({ name }) => module[name].sizeOf)) {
    const [codec, reference] = [module[layout.name], codecFromLayout(layout)];
    for (let run = 0; run < 40; run++) {
      const value = randomValue(layout, random);
      const bytes = reference.serialize(value);
      deepStrictEqual(codec.serialize(value, random.bytes(bytes.length)), bytes);
      deepStrictEqual(codec.deserialize(bytes), value);
      if (codec.View) deepStrictEqual(plain(new codec.View(bytes)), value);
      if (codec.View) deepStrictEqual(module[`deserialize${layout.name}Into`]({}, bytes), value);
      const wrong = spoiled(randomValue(layout, random, { lossy: true }), random);
      deepStrictEqual(
        outcome(() => codec.serialize(wrong)),
        outcome(() => reference.serialize(wrong)),
      );
      bytes[random.integer(0, bytes.length - 1)] = random.pick([0, 1, 2, 0x80, 0xff]);
      const expected = outcome(() => reference.deserialize(bytes));
      expect(outcome(() => codec.deserialize(bytes))).toEqual(expected);
      codes.add(expected.error?.code);
    }
  }
  expect(codes).toEqual(new Set([undefined, "invalid-bytes", "out-of-bounds"]));
});

test(`a list of strings reads as each would by itself (seed ${seed})`, () => {
  const { Texts, Blobs } = Object.fromEntries(
    Object.entries(
      layoutsOf("record Texts { all: [string(..); ..]; } record Blobs { all: [bytes(..); ..]; }"),
    ).map(([name, layout]) => [name, codecFromLayout(layout)]),
  );
  const random = new Random(seed);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  for (const odd of [[0], [0xff], [0xc3, 0xa9], [0xe2, 0x82, 0xac], [0xef, 0xbb, 0xbf]]) {
    for (const rarity of [0.0003, 0.02, 0.5]) {
      const byte = () => (random.chance(rarity) ? random.pick(odd) : random.integer(97, 122));
      const all = random.many(600, 600, () => Uint8Array.from(random.many(0, 36, byte)));
      deepStrictEqual(
        Texts.deserialize(Blobs.serialize({ all })).all,
        all.map((bytes) => decoder.decode(bytes)),
      );
    }
  }
});
