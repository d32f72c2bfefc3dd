// A protocol's calls, from their text to their layout and the generated code.
import { createHash } from "node:crypto";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { describe, expect, test } from "vitest";
import { generated, hex, scratch, unhex, write } from "../support/project.js";
import { typeErrors } from "../support/type-errors.js";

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
