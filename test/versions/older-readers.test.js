// What is generated for earlier versions, and that the runtime uses it.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { atVersion, deserializeTagged, Peer, serializeTagged } from "fixrec";
import { generate } from "fixrec/compiler";
import { RecordFile } from "fixrec/node";
import { expect, test, vi } from "vitest";
import { generated, scratch, unhex, write } from "../support/project.js";
import { typeErrors } from "../support/type-errors.js";

/** Generates each text as the next version, and gives the modules. */
async function versions(texts, folder = scratch()) {
  const modules = [];
  for (const [i, text] of texts.entries())
    modules.push(await generated(`version ${i + 1};\n${text}`, folder));
  return modules;
}

const readerOf = (codec, version) => codec.$readers[codec.history[version - 1].fingerprint];
const readDirectly = (codec, bytes) => readerOf(codec, 1).read(new DataView(bytes.buffer), 0);

test.each([
  ["i24", "i64", "feffff", -2n],
  ["i48", "i128", "000000000080", -(2n ** 47n)],
  ["u32", "u64 @number", "ffffffff", 4294967295],
  ["u16 @endian(big)", "f64", "0102", 258],
  ["i16", "decimal(9, 2)", "fbff", "-5.00"],
  ["u48", "decimal(20, 4)", "ffffffffffff", "281474976710655.0000"],
  ["u64", "decimal(22, 1)", "ffffffffffffffff", "18446744073709551615.0"],
  ["decimal(4, 1)", "decimal(8, 3)", "fbffffff", "-0.500"],
  ["decimal(9, 0)", "decimal(30, 12)", "ffc99a3b", "999999999.000000000000"],
  ["decimal(3, 0) @stored(comp3)", "decimal(5, 2)", "123d", "-123.00"],
  ["date", "timestamp", "ffffffff", new Date("1969-12-31T00:00:00Z")],
  ["date", "timestamp(us)", "02000000", 172_800_000_000n],
  ["string(3) @encoding(latin1)", "string(6)", "e96100", "éa"],
  ["string(3)", "string(3) @pad(0xFF)", "61ffff", "a"],
  ["string(3) @encoding(ascii)", "string(3) @pad(space)", "612000", "a"],
  ["[u4; 2]", "[u8; 3] = 7", "21", [1, 2, 7]],
  ["[u8; 2]", "[u16; ..] @typed", "0102", Uint16Array.of(1, 2)],
  ["u8? @null(255)", "u16?", "ff", null],
])("%s reads as %s", async (before, after, bytes, value) => {
  const [, { R }] = await versions([before, after].map((type) => `record R { a: ${type}; }`));
  expect(readDirectly(R, unhex(bytes))).toStrictEqual({ a: value });
});

test("defaults are the stored values, and each read has its own", async () => {
  const [, { R }] = await versions([
    "record R { gone: u8; }",
    `record Inner { n: u64 = 5; list: [u8; ..2]; }
     record R { f: f32 = 0.1; d: decimal(5, 2) = "1.5"; t: timestamp = "2020-01-01T00:00:00.000Z";
       inner: [Inner; 20]; typed: [i16; 3] = -1 @typed; none: string(..)?; }`,
  ]);
  const [first, second] = [0, 1].map(() => readDirectly(R, unhex("00")));
  expect(first).toStrictEqual({
    f: Math.fround(0.1),
    d: "1.50",
    t: new Date("2020-01-01"),
    inner: Array(20).fill({ n: 5n, list: [] }),
    typed: Int16Array.of(-1, -1, -1),
    none: null,
  });
  expect(first.t).not.toBe(second.t);
  expect(new Set([...first.inner, ...second.inner].map(({ list }) => list)).size).toBe(40);
});

test("a record of many fields reads in today's order", async () => {
  const names = Array.from({ length: 130 }, (_, i) => `f${i}`);
  const record = (fields, type) => `record R { ${fields.map((f) => `${f}: ${type};`).join(" ")} }`;
  const [, { R }] = await versions([record(names, "u8"), record(names.toReversed(), "u16")]);
  const value = readDirectly(R, Uint8Array.from(names.keys()));
  expect(Object.entries(value)).toEqual(names.map((name, i) => [name, i]).reverse());
});

test("allowLoss: false refuses text that ends with what is padding today", async () => {
  const [, { R }] = await versions(
    ["", "@pad(space)"].map((pad) => `record I { a: string(3) ${pad}; } record R { i: [I; 1]; }`),
  );
  expect(atVersion(R, 1).deserialize(unhex("612000"))).toEqual({ i: [{ a: "a" }] });
  expect(() => atVersion(R, 1, { allowLoss: false }).deserialize(unhex("612000"))).toThrow(
    expect.objectContaining({ code: "invalid-value", path: "R.i[0].a" }),
  );
});

test("@custom and imported types convert, also in standalone code", async () => {
  const folder = scratch({
    "hex.js": "export const toWire = (t) => parseInt(t, 16), fromWire = (n) => n.toString(16);",
    "hex.d.ts":
      "export function toWire(t: string): number; export function fromWire(n: number): string;",
    "main.fixrec": 'version 1; import { Mid } from "./mid.fixrec"; record R { mid: Mid; }',
    "mid.fixrec": 'import { Leaf } from "./leaf.fixrec"; record Mid { leaf: Leaf; }',
    "leaf.fixrec": "enum E : u8 { a, b } record Leaf { n: u8; e: E; kept: [E; ..1]; }",
  });
  const main = path.join(folder, "main.fixrec");
  await generate(main, { out: scratch() });
  write(folder, "main.fixrec", fs.readFileSync(main, "utf8").replace("version 1", "version 2"));
  write(
    folder,
    "leaf.fixrec",
    `type Hex = u16 @custom("./hex.js"); enum E : u8 { b, a }
     record Leaf { n: Hex; e: E; kept: [E; ..1]; added: [Hex; 2] = 171; }`,
  );
  const [js, ts] = [scratch(), scratch()];
  await generate(main, { out: js, target: "js", standalone: true });
  await generate(main, { out: ts, standalone: true });
  const { R } = await import(path.join(js, "main.js"));
  expect(readDirectly(R, unhex("ff 01 0100"))).toEqual({
    mid: { leaf: { n: "ff", e: "b", kept: ["a"], added: ["ab", "ab"] } },
  });
  expect(typeErrors([path.join(ts, "main.ts")])).toEqual([]);
}, 30_000);

test("atVersion, tagged messages, files and protocols call the readers", async () => {
  const [old, { R, P }] = await versions(
    ["u8", "u32"].map((type) => `record R { a: ${type}; } protocol P { put: R = 1; }`),
  );
  const [read, readMessage] = [R, P].map((each) => vi.spyOn(readerOf(each, 1), "read"));
  const filePath = path.join(scratch(), "old.fxr");
  const written = RecordFile.create(filePath, old.R);
  written.append({ a: 3 });
  written.close();
  const file = RecordFile.open(filePath, R);
  const values = [
    atVersion(R, 1).deserialize(unhex("01")),
    deserializeTagged(R, serializeTagged(old.R, { a: 2 })),
    file.get(0),
  ];
  file.close();
  expect(values).toEqual([{ a: 1 }, { a: 2 }, { a: 3 }]);
  expect(read).toHaveReturnedTimes(3);

  const [sender, receiver] = [new Peer(old.P), new Peer(P)];
  expect([...sender.receive(receiver.hello())]).toEqual([]);
  expect([...receiver.receive(sender.hello())]).toEqual([]);
  const message = { kind: "put", value: { a: 4 } };
  expect([...receiver.receive(sender.send(message))]).toEqual([message]);
  expect(readMessage).toHaveReturnedTimes(1);
});

test("versions that store a record alike share its reader, which a bundle leaves out", async () => {
  const [folder, out] = [scratch(), scratch()];
  const bundles = [];
  for (let version = 1; version <= 4; version++) {
    const text = `version ${version}; record Same { a: u8; }
      record Inner { a: ${version < 4 ? "u8" : "u16"}; }
      record Tick { same: Same; inner: Inner; b: u${8 * version}; }`;
    await generate(write(folder, "s.fixrec", text), { out, target: "js" });
  }
  const readers = fs
    .readFileSync(path.join(out, "s.js"), "utf8")
    .match(/(?<=function older\$)\w+/g);
  expect(readers).toEqual(["Inner_v1", "Tick_v1", "Tick_v2", "Tick_v3"]);
  for (const names of ["serializeTick, deserializeTick", "Tick"]) {
    const stdin = { contents: `export { ${names} } from "./s.js";`, resolveDir: out };
    const { outputFiles } = await build({ stdin, bundle: true, write: false, format: "esm" });
    bundles.push(outputFiles[0].text);
  }
  expect(bundles.map((text) => text.includes("older$"))).toEqual([false, true]);
});
