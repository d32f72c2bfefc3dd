// Users commit generated code, so every later runtime has to run what a release generated.
// Never generate these fixtures again: each release adds its own folder.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import {
  atVersion,
  codecFromLayout,
  deserializeAll,
  deserializeTagged,
  Peer,
  serializeAll,
  serializeTagged,
} from "fixrec";
import * as primitives from "fixrec/codegen";
import { describe, expect, test } from "vitest";
import { hex, root, scratch, unhex } from "../support/project.js";
import { typeErrors } from "../support/type-errors.js";

const releases = path.join(root, "test/fixtures/generated");

/** Each field's value and its bytes, worked out from the rules of the language. */
const RECORDS = {
  Numbers: {
    u8: [1, "01"],
    u16: [0x0102, "0201"],
    u24: [0x010203, "030201"],
    u32: [0xf1020304, "040302f1"],
    u40: [0x0102030405, "0504030201"],
    u48: [0x010203040506, "060504030201"],
    u64: [0xf102030405060708n, "08070605040302f1"],
    i8: [-2, "fe"],
    i16: [-2, "feff"],
    i24: [-2, "feffff"],
    i32: [-2, "feffffff"],
    i40: [-2, "feffffffff"],
    i48: [-2, "feffffffffff"],
    i64: [-2n, "feffffffffffffff"],
    safe: [2 ** 53 - 1, "ffffffffffff1f00"],
    f32: [1.5, "0000c03f"],
    f64: [-2, "00000000000000c0"],
    big: [0x01020304, "01020304"],
    flag: [true, ""],
    tier: [-2, "0d"],
    nibbles: [[1, 2, 3], "2103"],
    flags: [[true, false, true], "05"],
    bigs: [[3n], "0300000000000000"],
    typed: [Uint16Array.of(1, 2), "01000200"],
    swapped: [Uint16Array.of(1, 2), "00010002"],
    bulk: [new Uint16Array(1024).fill(0x0102), "0201".repeat(1024)],
  },
  Others: {
    bool: [true, "01"],
    text: ["hé", "68c3a900"],
    key: ["AB", "41422020"],
    latin: ["é", "e900"],
    bytes: [Uint8Array.of(9, 8), "0908"],
    uuid: ["00112233-4455-6677-8899-aabbccddeeff", "00112233445566778899aabbccddeeff"],
    date: ["1970-02-01", "1f000000"],
    time: [new Date(256), "0001000000000000"],
    small: ["-0.02", "feffffff"],
    large: ["1.0000", "1027000000000000"],
    side: ["sell", "53"],
    venues: [["tokyo", 9], "01000900"],
    level: ["l69", "45"],
    list: [[4, 5], "02040500"],
    present: [6, "0106"],
    absent: [null, "00".repeat(41)],
    point: [{ x: 1, y: 2 }, "010002"],
    points: [[{ x: 3, y: 4 }], "01 030004 000000"],
    shape: [{ kind: "dot", value: { x: 5, y: 6 } }, "01 050006"],
    heat: [2.5, "1900 000000"],
  },
  Wide: Object.fromEntries(Array.from({ length: 130 }, (_, i) => [`f${i}`, [i, hex([i])]])),
};

function sampleOf(name) {
  const fields = Object.entries(RECORDS[name]);
  return {
    value: Object.fromEntries(fields.map(([field, [value]]) => [field, value])),
    bytes: unhex(fields.map(([, [, bytes]]) => bytes).join("")),
  };
}

function withoutTypes(file) {
  const outfile = path.join(scratch(), "kept.js");
  buildSync({ entryPoints: [file], outfile, bundle: true, format: "esm", packages: "external" });
  return outfile;
}

const load = (file) => import(pathToFileURL(file).href);
const modules = [];
for (const release of fs.readdirSync(releases)) {
  const folder = path.join(releases, release);
  modules.push(
    ["JavaScript", release, await load(path.join(folder, "js/kept.js"))],
    ["TypeScript", release, await load(withoutTypes(path.join(folder, "ts/kept.ts")))],
  );
}
const laterModules = modules.filter(([, release]) => release !== "0.1.0");

describe.each(modules)("the %s of release %s", (_language, _release, module) => {
  test.each(Object.keys(RECORDS))("%s has its bytes", (name) => {
    const { value, bytes } = sampleOf(name);
    for (const codec of [module[name], codecFromLayout(module[name].layout)]) {
      // The wire value stands in for a @custom one where there is only a layout.
      const isWire = name === "Others" && codec !== module[name];
      const expected = isWire ? { ...value, heat: 25 } : value;
      expect(hex(codec.serialize(expected))).toBe(hex(bytes));
      expect(codec.deserialize(bytes)).toEqual(expected);
    }
    const dirty = new Uint8Array(bytes.length + 1).fill(0xff);
    expect(hex(module[name].serialize(value, dirty, 1))).toBe(`ff${hex(bytes)}`);
    expect(module[`deserialize${name}Into`]({}, dirty, 1)).toEqual(value);
  });

  test("many values are written and read at once", () => {
    const { value, bytes } = sampleOf("Others");
    expect(hex(serializeAll(module.Others, [value, value]))).toBe(hex(bytes).repeat(2));
    expect(deserializeAll(module.Others, unhex(hex(bytes).repeat(2)))).toEqual([value, value]);
  });

  test("a view reads and writes in place", () => {
    const { bytes } = sampleOf("Numbers");
    const view = new module.NumbersView(bytes);
    view.u16 = 0xaabb;
    expect([view.u24, hex(bytes.subarray(0, 4))]).toEqual([0x010203, "01bbaa03"]);
  });

  test.each([
    ["Numbers", "u8", 256],
    ["Numbers", "u64", -1n],
    ["Numbers", "f64", "1"],
    ["Others", "key", "too long"],
    ["Others", "side", "hold"],
    ["Others", "level", "l70"],
    ["Others", "list", [1, 2, 3, 4]],
    ["Others", "shape", { kind: "square" }],
  ])("a bad %s.%s is refused by name", (name, field, bad) => {
    const refusal = { code: "invalid-value", path: expect.stringContaining(`${name}.${field}`) };
    expect(() => module[name].serialize({ ...sampleOf(name).value, [field]: bad })).toThrow(
      expect.objectContaining(refusal),
    );
  });

  test("an unnamed tag and a short buffer are refused", () => {
    const reading = (text) => () => module.deserializeShape(unhex(text));
    expect(reading("09000000")).toThrow(expect.objectContaining({ code: "invalid-bytes" }));
    expect(reading("01")).toThrow(expect.objectContaining({ code: "out-of-bounds" }));
  });

  test("its earlier version converts", () => {
    const tagged = serializeTagged(atVersion(module.Point, 1), { x: -2, y: 0 });
    expect(hex(tagged.subarray(8))).toBe("fe");
    expect(deserializeTagged(module.Point, tagged)).toEqual({ x: -2, y: 7 });
  });

  test.each([
    [1, "0100fe"],
    [2, "0100feff07"],
  ])("its protocol talks at version %i", (maxVersion, frame) => {
    const [sender, receiver] = [new Peer(module.Feed, { maxVersion }), new Peer(module.Feed)];
    sender.receive(receiver.hello());
    receiver.receive(sender.hello());
    const message = { kind: "move", value: { x: -2, y: 7 } };
    expect(hex(sender.send(message))).toBe(frame);
    expect(receiver.receive(unhex(frame))).toEqual([message]);
  });
});

describe.each(laterModules)(
  "the %s of release %s, with types that came after 0.1.0",
  (_language, _release, module) => {
    const { Bill, Names, Row, Till } = module;

    test.each([
      [
        "Stored",
        {
          wide: -2n,
          half: 1,
          level: null,
          day: "1970-01-03",
          seconds: new Date(3000),
          micros: 4n,
          packed: "-1.5",
          name: "é",
          legacy: "€",
        },
        `fe${"ff".repeat(15)} 003c 007e 02${"00".repeat(15)} 03000000 0400000000000000 015d e9000000 80`,
      ],
      [
        "Note",
        { text: "é", code: "A", scan: Uint8Array.of(9), counts: [258] },
        "00000000 02000000 02000000 01000000 03000000 01000000 04000000 01000000 06000000 c3a9 c1 09 0201",
      ],
    ])("%s has its bytes", (name, value, bytes) => {
      const codec = module[name];
      expect(codec.serialize(value)).toEqual(unhex(bytes));
      expect(deserializeTagged(codec, serializeTagged(codec, value))).toEqual(value);
      expect(new codec.View(unhex(bytes))[Object.keys(value)[0]]).toEqual(Object.values(value)[0]);
    });

    test("its own reader takes an earlier version's bytes", () => {
      const old = unhex("05000000 0600 0f000000 e9200000 00000000 01000000 01000000 41");
      expect(atVersion(Bill, 1).deserialize(old)).toEqual({
        id: 5n,
        fee: "6.00",
        total: "1.500",
        marks: Array(40).fill(7),
        name: "é",
        note: "A",
      });
    });

    test.each([
      [1, "0100 00 09000000 03", "0100 01 09000000 04"],
      [2, "0100 00 09000000 0300", "0100 01 09000000 04000000"],
    ])("its call is answered at version %i", (maxVersion, request, reply) => {
      const [sender, receiver] = [new Peer(Till, { maxVersion }), new Peer(Till)];
      sender.receive(receiver.hello());
      receiver.receive(sender.hello());
      for (const [frame, bytes] of [
        [{ kind: "count", call: 9, value: 3 }, request],
        [{ kind: "count", reply: 9, value: 4 }, reply],
      ]) {
        expect(hex(sender.send(frame))).toBe(hex(unhex(bytes)));
        expect(receiver.receive(unhex(bytes))).toEqual([frame]);
      }
    });

    test("an array of strings is read", () => {
      expect(Names.deserialize(unhex("616200 c3a900 ".repeat(4)))).toEqual({
        names: Array(4).fill(["ab", "é"]).flat(),
      });
    });

    test("its own loops write and read many values", () => {
      const rows = [true, false].map((on) => ({ a: -2, on, side: "buy", b: 3, c: 1.5, d: 258 }));
      const bytes = unhex("fe014203 0000c03f 0201 fe004203 0000c03f 0201");
      expect(serializeAll(Row, rows)).toEqual(bytes);
      expect(deserializeAll(Row, bytes)).toEqual(rows);
    });
  },
);

test("the kept code passes the strictest flags against today's declarations", () => {
  const files = fs
    .readdirSync(releases)
    .flatMap((release) =>
      ["ts/kept.ts", "js/kept.d.ts"].map((file) => path.join(releases, release, file)),
    );
  expect(typeErrors(files)).toEqual([]);
});

test("fixrec/codegen holds just the primitives that kept code calls", () => {
  const code = fs
    .readdirSync(releases, { recursive: true })
    .filter((file) => file.endsWith(".js"))
    .map((file) => fs.readFileSync(path.join(releases, file), "utf8"));
  const called = new Set(code.join("\n").match(/(?<=(?<!\w)\$\.)\w+/g));
  expect(Object.keys(primitives).sort()).toEqual([...called].sort());
});
