// Generated modules as wholes: names, imports, custom types, and what a bundle of them holds.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { codecFromLayout } from "fixrec";
import { describe, expect, test } from "vitest";
import { generated, hex, unhex } from "../support/project.js";
import { errorOf } from "./codecs.js";
import { AWKWARD, BOXED, CUSTOM, IMPORTS, project } from "./projects.js";

const byName = (names, make) => Object.fromEntries(names.map((name, i) => [name, make(i)]));

function bundle(folder, contents, options = {}) {
  const stdin = { contents, resolveDir: folder };
  return build({ stdin, bundle: true, format: "esm", minify: true, write: false, ...options });
}

test("awkward names work as records, fields, members and arms", async () => {
  const { load } = await project(AWKWARD.files);
  const { All, Arms, Fields, FieldsView } = await load("awkward.js");
  const fields = byName(AWKWARD.memberNames, (i) => i);
  const bytes = Uint8Array.from(AWKWARD.memberNames.keys());
  expect(Fields.serialize(fields)).toEqual(bytes);
  expect(Fields.deserialize(bytes)).toEqual(fields);
  for (const [i, kind] of AWKWARD.memberNames.entries()) {
    expect(new FieldsView(bytes)[kind]).toBe(i);
    expect(Arms.serialize({ kind, value: 7 })).toEqual(Uint8Array.of(i, 7));
  }
  const all = byName(AWKWARD.recordNames, (i) => [null, { word: AWKWARD.memberNames.at(-i % 20) }]);
  expect(All.deserialize(All.serialize(all))).toEqual(all);
});

test("imported types keep their byte order and their meaning where names clash", async () => {
  const { load } = await project(IMPORTS);
  const { Point, PointView } = await load("main.js");
  const point = { spot: { x: 1 }, units: ["cm", "mm"], box: { corner: { x: 3 } }, unit: "inch" };
  const bytes = unhex("0001 00020001 0003 09");
  for (const codec of [Point, codecFromLayout(Point.layout)]) {
    expect(codec.serialize(point)).toEqual(bytes);
    expect(codec.deserialize(bytes)).toEqual(point);
    expect(errorOf(() => codec.serialize({ ...point, spot: {} }))?.path).toBe("Point.spot.x");
  }
  expect(new PointView(bytes).box.corner.x).toBe(3);
});

test("@custom converts both ways, and its failures get the field's path", async () => {
  const { load } = await project(CUSTOM);
  const { Host, HostView } = await load("host.js");
  const host = { port: 80, address: [10, 0, 0, 1], others: [[1, 2, 3, 4]], gateway: null, ttl: 9 };
  const digits = "5000 0a000001 01 01020304 00000000 0000000000 09";
  // Enough rounds to pass every route to memory, while the module calls another codec.
  for (let i = 0; i < 300; i++) {
    expect(hex(Host.serialize(host))).toBe(hex(unhex(digits)));
    expect(Host.deserialize(unhex(digits))).toEqual(host);
  }
  expect(new HostView(unhex(digits)).address).toEqual([10, 0, 0, 1]);
  expect(codecFromLayout(Host.layout).deserialize(unhex(digits)).address).toBe(0x0a000001);
  expect(errorOf(() => Host.serialize({ ...host, others: [[1]] }))).toEqual({
    code: "invalid-value",
    path: "Host.others[0]",
    message: expect.stringContaining("four octets, please"),
  });
  const error = errorOf(() => Host.deserialize(new Uint8Array(Host.size)));
  expect(error).toMatchObject({ code: "invalid-bytes", path: "Host.address" });
});

test("@custom works over bits, optionals, arrays, records and itself", async () => {
  const { Boxed, BoxedView } = await (await project(BOXED)).load("boxed.js");
  const value = {
    small: { boxed: "high" },
    packed: [{ boxed: "low" }, { boxed: "high" }],
    maybe: { boxed: null },
    row: { boxed: Uint16Array.of(5) },
    twice: { boxed: { boxed: { n: 6 } } },
  };
  const bytes = unhex("01 04 0000 01 0500 0000 01 06");
  expect(Boxed.serialize(value)).toEqual(bytes);
  expect(Boxed.deserialize(bytes)).toEqual(value);
  const written = new Uint8Array(Boxed.size);
  const view = Object.assign(new BoxedView(written), value);
  expect(written).toEqual(bytes);
  for (const name of Object.keys(value)) expect(view[name]).toEqual(value[name]);
});

test("a view stays inside its buffer, and a nested view stays on its own record", async () => {
  const { OuterView } = await generated(
    "record Inner { n: u8; } record Outer { a: u8; inner: Inner; }",
  );
  const bytes = Uint8Array.of(1, 2, 3, 4);
  const view = new OuterView(bytes);
  const { inner } = view;
  view.$moveTo(2).inner.n = 9;
  expect([inner.n, ...bytes]).toEqual([2, 1, 2, 3, 9]);
  for (const offset of [3, -1, 0.5]) {
    expect(errorOf(() => view.$moveTo(offset))?.code).toBe("out-of-bounds");
    expect(errorOf(() => new OuterView(bytes, offset))?.code).toBe("out-of-bounds");
  }
  expect(view.a).toBe(3);
});

describe("a schema's text stays text", () => {
  const escape = "globalThis.escaped = true;";
  const attempts = [
    `*/ ${escape} /*`,
    `**// ${escape}`,
    `\u2028${escape}`,
    `"+(${escape})+"`,
    "`${x}` \\",
  ];

  test("in doc comments and defaults", async () => {
    const docs = attempts.map((text) => `/// ${text}\n`).join("");
    const fields = attempts.map(
      (text, i) => `${docs} f${i}: string(60) = ${JSON.stringify(text)};`,
    );
    const { Note } = await generated(`
      ${docs} const C = 1; ${docs} type A = u8; ${docs} enum E : u8 { ${docs} m }
      ${docs} union U : u8 { ${docs} arm: A; } ${docs} record Note { ${fields.join("\n")} }`);
    expect(Note.layout.types.Note.fields.map((field) => field.default)).toEqual(attempts);
    expect(globalThis.escaped).toBeUndefined();
  });

  test.each([`a\n${escape}`, `a\u2028${escape}`, `a";${escape}"`, "it's 100% #1?"])(
    "in the file name %j",
    async (stem) => {
      const { load } = await project({
        [`${stem}.fixrec`]: "record Inner { n: u8; }",
        "main.fixrec": `import { Inner } from ${JSON.stringify(`./${stem}.fixrec`)};
          record Outer { inner: Inner; }`,
      });
      expect(hex((await load("main.js")).Outer.serialize({ inner: { n: 1 } }))).toBe("01");
      expect(globalThis.escaped).toBeUndefined();
    },
  );
});

test("the same schemas give the same text, wherever they lie", async () => {
  const texts = async () => {
    const { written } = await project({ ...IMPORTS, ...CUSTOM }, { target: "ts" });
    return written.map((file) => fs.readFileSync(file, "utf8"));
  };
  expect(await texts()).toEqual(await texts());
});

test("the code does not grow with an array's length", async () => {
  const lineCount = async (length) => {
    const schema = `record R { a: [u16; ${length}]; b: [bit; ..${length}]; c: [[u8; ${length}]; 2]; }`;
    const { written } = await project({ "r.fixrec": schema }, { target: "ts" });
    return fs.readFileSync(written[0], "utf8").split("\n").length;
  };
  expect(await lineCount(100_000)).toBeLessThan((await lineCount(100)) + 20);
});

test("standalone code runs, and imports nothing from outside its folder", async () => {
  const { folder, load } = await project(IMPORTS, { standalone: true });
  const out = path.join(folder, "out");
  const { metafile } = await bundle(out, 'export * from "./main.js";', {
    metafile: true,
    absWorkingDir: out,
  });
  expect(Object.keys(metafile.inputs).filter((file) => file.startsWith(".."))).toEqual([]);
  const { Box } = await load("lib/box.js");
  expect(hex(Box.serialize({ corner: { x: 258 } }))).toBe("0102");
});

test("a bundle of one pair of functions is under 3,000 bytes, and holds no other record", async () => {
  const schema = `
    record Tick { time: f64; id: u32; bid: f64; ask: f64; size: i32; venue: u16; flags: u8; rate: f32; }
    enum Colour : u8 { crimson, teal }
    record Other { colour: Colour; label: string(9); price: decimal(9, 2); tick: Tick; }
    union Either : u8 { other: Other; }`;
  const { folder } = await project({ "tick.fixrec": schema }, { target: "ts" });
  const entry = 'export { serializeTick, deserializeTick } from "./out/tick.ts";';
  const [{ text, contents }] = (await bundle(folder, entry)).outputFiles;
  expect(text).toContain("venue");
  expect(text).not.toMatch(/Other|Either|crimson|fingerprint|TextDecoder|TextEncoder/);
  expect(contents.length).toBeLessThan(3000);
});
