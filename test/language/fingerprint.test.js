import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { sha256 } from "../../dist/runtime/layout/sha256.js";
import { hex } from "../support/project.js";
import { layoutsOf } from "./schema.js";

const digest = (data) => createHash("sha256").update(data).digest("hex");
const digestOfLines = (...lines) => digest(lines.map((line) => `${line}\n`).join(""));

test("sha256 agrees with Node's across the block boundaries", () => {
  for (const length of [...Array(200).keys(), 100_003]) {
    const message = Uint8Array.from({ length }, (_, i) => i * 131 + length);
    expect(hex(sha256(message))).toBe(digest(message));
  }
});

// Stored data depends on these texts. A failure here is never fixed by editing the test.
describe("the canonical form", () => {
  test("of the example in docs/layout.md", () => {
    const { Order } = layoutsOf(`enum Side : u8 { sell = 2, buy = 1 }
      record Order { id: u32; side: Side; pad(1); note: string(6)?; }`);
    const side = digestOfLines("enum u8 closed", "1 buy", "2 sell");
    const order = digestOfLines(
      "record Order 13",
      "0 id u32le",
      `4 side enum(${side})`,
      "6 note optional(string(6,utf8,nul))",
    );
    expect(Order.fingerprint).toBe(order.slice(0, 16));
  });

  test("of every kind of type", () => {
    const { A, U, P } = layoutsOf(`endian big;
      open enum E : i16 { high = 10, low = -2, mid = 9 }
      record A {
        a: i24; b: f32 @endian(little); c: bool; d: string(2) @pad(space) @encoding(latin1);
        e: bytes(3); f: uuid; g: date; h: timestamp; i: decimal(10, 2); j: [u12; 2];
        k: [u8; ..256]; l: [bit; ..8]; m: E;
        bits u32 { n: bit; pad(7); o: E; p: u8 }
      }
      union U : u16 { some: A = 2, none = 1 }
      protocol P { event: U = 1; count: u16; bye }`);
    const e = digestOfLines("enum i16 open", "-2 low", "9 mid", "10 high");
    const a = digestOfLines(
      "record A 318",
      "0 a i24be",
      "3 b f32le",
      "7 c bool",
      "8 d string(2,latin1,space)",
      "10 e bytes(3)",
      "13 f uuid",
      "29 g datebe",
      "33 h timestampbe",
      "41 i decimal(10,2)be",
      "49 j array(2,u12)",
      "52 k list(u16be,256,u8)",
      "310 l list(u8,8,bit)",
      `312 m enum(${e})be`,
      "314 n bits(u32be,0,bit)",
      `314 o bits(u32be,8,enum(${e}))`,
      "314 p bits(u32be,24,u8)",
    );
    const u = digestOfLines("union U 320 u16be", "1 none", `2 some record(${a})`);
    const p = digestOfLines(
      "protocol P 322 u16le",
      `1 event union(${u})`,
      "2 count u16be",
      "3 bye",
    );
    expect([A, U, P].map(({ fingerprint }) => fingerprint)).toEqual(
      [a, u, p].map((full) => full.slice(0, 16)),
    );
  });
});

describe("a fingerprint", () => {
  const BASE = `type Id = u64; enum Side : u8 { buy = 1, sell = 2 }
    record Part { x: u8; y: i8; } union Extra : u8 { part: Part = 1; none = 2; }
    record A { id: Id; name: string(8); side: Side; extra: Extra; levels: [f32; 2]; pad(1); }`;
  const after = (from, to) => {
    expect(BASE).toContain(from);
    return layoutsOf(BASE.replaceAll(from, to)).A.fingerprint;
  };
  const original = () => layoutsOf(BASE).A.fingerprint;

  test.each([
    ["u64", "i64"],
    ["name:", "title:"],
    ["Part", "Piece"],
    ["Extra", "More"],
    ["buy", "bid"],
    ["sell = 2", "sell = 3"],
    ["none", "empty"],
    ["none = 2", "none = 3"],
    ["enum", "open enum"],
    ["pad(1)", "pad(2)"],
    ["x: u8; y: i8", "y: i8; x: u8"],
    ["type", "endian big; type"],
    ["(8)", "(8) @pad(space)"],
    ["(8)", "(8) @encoding(ascii)"],
  ])("changes when %s becomes %s", (from, to) => expect(after(from, to)).not.toBe(original()));

  test.each([
    ["record", "/// Note\nrecord"],
    ["x: u8", "x: u8 = 1"],
    ["x: u8", "x: u8 @was(z)"],
    ["type", "version 9; type"],
    ["Id", "Key"],
    ["Side", "Way"],
    ["(8)", "(8) @strict"],
    ["u64", "u64 @number"],
    ["2]", "2] @typed"],
    ["u64", 'u64 @custom("./id.js")'],
    ["buy = 1, sell = 2", "sell = 2, buy = 1"],
    ["x: u8", "x: u8 @endian(big)"],
  ])("stays when %s becomes %j", (from, to) => expect(after(from, to)).toBe(original()));
});
