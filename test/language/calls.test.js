// A protocol's calls, from their text to their layout and the generated code.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { describe, expect, test } from "vitest";
import { linkLayout } from "../../dist/runtime/layout/link.js";
import { fixrec, generated, hex, scratch, unhex, write } from "../support/project.js";
import { typeErrors } from "../support/type-errors.js";
import { codesOf, compileText, layoutsOf } from "./schema.js";

const STORE = `protocol Store {
  put: Put -> () = 2;
  get: string(16) -> u32? = 1 @strict;
  count -> u32 = 3;
  notice: u8;
  ping -> ();
}
record Put { key: string(16) @strict; value: u32; }`;

const digest = (...lines) =>
  createHash("sha256")
    .update(`${lines.join("\n")}\n`)
    .digest("hex");

describe("the layout", () => {
  test("has the fingerprint of the documented form", async () => {
    const put = digest("record Put 20", "0 key string(16,utf8,nul)", "16 value u32le");
    const store = digest(
      "protocol Store 27 u16le",
      "1 get string(16,utf8,nul) -> optional(u32le)",
      `2 put record(${put}) -> ()`,
      "3 count () -> u32le",
      "4 notice u8",
      "5 ping () -> ()",
    );
    expect((await generated(STORE)).Store.fingerprint).toBe(store.slice(0, 16));
  });

  test("gives each call a reply, and its attributes to the request alone", async () => {
    const { P } = await generated("protocol P { a: string(2) -> string(3) @strict; b -> (); c }");
    expect(P.layout.types.P.arms).toStrictEqual([
      {
        name: "a",
        number: 0,
        type: { kind: "string", size: 2, strict: true },
        reply: { type: { kind: "string", size: 3 } },
      },
      { name: "b", number: 1, reply: {} },
      { name: "c", number: 2 },
    ]);
  });

  test.each([
    ["a -> ()", 7],
    ["a: u8 -> u64", 15],
    ["a: u64 -> u8", 15],
    ["a -> string(..)", 15],
    ["a -> u8; b: u64", 10],
    ["a -> u32; b: u64", 11],
  ])("of `%s` has the size %i", async (body, size) => {
    expect((await generated(`protocol P { ${body} }`)).P.layout.size).toBe(size);
  });
});

describe("the generated code", () => {
  test("puts a value after the head, in the file's byte order", async () => {
    const { P } = await generated("endian big; protocol P { a: [u16; 2] -> [u8; ..2] = 0x102 }");
    const { writeRequest, readRequest, writeReply, readReply } = P.$calls;
    for (const [writeSide, readSide, value, expected] of [
      [writeRequest, readRequest, [1, 2], "0201 eeeeeeeeee 00010002"],
      [writeReply, readReply, [9], "0201 eeeeeeeeee 010900 ee"],
    ]) {
      const view = new DataView(new Uint8Array(11).fill(0xee).buffer);
      writeSide(view, 0, { kind: "a", value });
      expect(hex(view.buffer)).toBe(hex(unhex(expected)));
      expect(readSide(view, 0)).toStrictEqual({ kind: "a", value });
    }
  });

  test("is well typed, also where only a reply needs an import or a tail", async () => {
    const folder = scratch({
      "other.fixrec": "record Found { text: string(..); } type Id = u64 @number;",
      "out/use.ts": `import type { Store } from "./schema.js";
        export const notice: Store = { kind: "notice", value: 1 };
        // @ts-expect-error A call is no message.
        export const call: Store = { kind: "count" };`,
    });
    const schema = `import { Found, Id } from "./other.fixrec"; ${STORE}
      protocol Search { find: [u8; 2] -> [Found; ..]; next -> Id; Request: [u8; 2] -> [u64; 2]; }`;
    await generate(write(folder, "schema.fixrec", schema), { out: path.join(folder, "out") });
    expect(typeErrors([path.join(folder, "out/use.ts")])).toEqual([]);
  });
});

describe("a mistake", () => {
  test.each([
    ["protocol P { a -> P }", "FX206", "FX207"],
    ["protocol P { a -> Gone; b: Lost -> () }", "FX202", "FX202"],
    ["protocol P { a -> u8; a: u8 }", "FX201"],
    ["protocol P { a -> u8 = 1; b = 1 }", "FX311"],
    ["protocol P { a -> bytes(16777210) }", "FX502"],
    ["protocol P { a -> ()? }", "FX101"],
    ["protocol P { a(b: u8, c: u8) -> u8; d }", "FX101"],
    ["protocol P { a -> u8\n b -> ;\n c: -> u8 }", "FX101", "FX101", "FX101"],
  ])("in `%s` is reported once", (text, ...codes) => {
    expect(codesOf(text)).toEqual(codes);
  });

  test.each([
    ["union U : u8 { a: u8 -> u8 }", "Only a protocol has calls."],
    ["protocol P { a: u8 = 1 -> u8 }", "stand before the number"],
    ["protocol P { a: string(2) @strict -> u8 = 1 }", "stand before the number"],
    ["protocol P { a(b: u8, c: u8) -> u8 }", "Put these in a record"],
    ["protocol P { a: void -> u8 }", "no type before its `->`"],
  ])("in `%s` is explained", (text, hint) => {
    expect(compileText(text).diagnostics).toMatchObject([{ hint: expect.stringContaining(hint) }]);
  });

  test.each(["get", "get: u8"])("an attribute for the reply of `%s` gets an alias", (head) => {
    const [{ code, hint }] = compileText(
      `protocol P { ${head} -> string(2)? @pad(0x2a) }`,
    ).diagnostics;
    expect(code).toBe("FX401");
    const [, alias, reply] = /`(type .*?)` and write `(.*)`/.exec(hint);
    const [call] = layoutsOf(`${alias} protocol P { ${head} ${reply} }`).P.types.P.arms;
    expect(call.reply.type.value).toEqual({ kind: "string", size: 2, pad: 0x2a });
  });

  test("an attribute that suits neither side gets no alias", () => {
    const [{ hint }] = compileText("protocol P { a: u8 -> u8 @strict }").diagnostics;
    expect(hint).toBe("It belongs on a string.");
  });

  test.each([
    ["protocol P { a -> u8 }", null, "reply"],
    ["protocol P { a -> u8 }", { type: { kind: "bit" } }, "reply.type"],
    ["protocol P { a -> u8 }", { type: { kind: "record", key: "P" } }, "kind"],
    ["protocol P { a -> u8 }", {}, "P.size"],
    ["protocol P { a -> u8 }", { type: { kind: "bool" } }, "fingerprint"],
    ["union P : u16 { a }", {}, "reply"],
  ])("in the layout of `%s`, the reply %j is refused", (text, reply, place) => {
    const layout = structuredClone(layoutsOf(text).P);
    layout.types.P.arms[0].reply = reply;
    expect(() => linkLayout(layout)).toThrow(new RegExp(`${place}:`));
  });
});

describe("the commands", () => {
  test("`fmt` spaces an arrow", () => {
    const file = write(scratch(), "p.fixrec", "protocol P{a:u8?->( )=1,b->[u8;2]@was(c),d->()}");
    expect(fixrec(["fmt", file]).status).toBe(0);
    expect(fs.readFileSync(file, "utf8")).toBe(
      "protocol P {\n  a: u8? -> () = 1;\n  b -> [u8; 2] @was(c);\n  d -> ();\n}\n",
    );
  });

  test("`layout` shows both frames of a call", () => {
    const file = write(scratch(), "p.fixrec", "protocol P { get: u8 -> u32; note: uuid; }");
    const lines = fixrec(["layout", file]).stdout.replace(/ +/g, " ").split("\n");
    expect(lines.slice(3).map((line) => line.trim())).toEqual([
      "0 2 (tag) u16",
      "2 16 note uuid (tag 1)",
      "2 1 (state) u8",
      "3 4 (id) u32",
      "7 1 get u8 (tag 0)",
      "7 4 get.(reply) u32 (tag 0)",
      expect.stringContaining("a call's frame"),
      "",
      "+0 +1 +2 +3 +4 +5 +6 +7",
      "0 |(tag) |(state) |(id) |(value) |",
      "8 |…(value) |",
      "",
    ]);
  });
});
