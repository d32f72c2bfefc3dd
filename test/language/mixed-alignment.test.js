import { expect, test } from "vitest";
import { seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { codesOf, compileText, times } from "./schema.js";

test.each([
  ["record V» { x: u32 } record R @aligned { a: u8; v: V }", "`R.v` is at offset 1, and in C at 4"],
  ["record V» { x: u32 } record R @aligned(2) { a: u8; v: V }", "is at offset 1, and in C at 2"],
  ["record V» { x: string(..) } record R @aligned { a: u8; v: V }", "offset 1, and in C at 4"],
  [
    "record V» { x: u8; y: [u64; ..] } record R @aligned { v: V }",
    "`R.v.y` is at offset 1, and in C at 4",
  ],
  ["record V» { x: u32; y: u8 } record R @aligned { v: V }", "`R` takes 5 bytes, and in C 8"],
  [
    "record V» { x: u8; y: u16 } record R @aligned { a: u32; v: V }",
    "`R.v.y` is at offset 5, and in C at 6",
  ],
  [
    "record V» { x: u16; y: u8 } record R @aligned { v: [V; 2]; w: u64 }",
    "`R.v[0]` takes 3 bytes, and in C 4",
  ],
  ["union V : u8» { x: u32 } record R @aligned { v: V }", "`R.v.x` is at offset 1, and in C at 4"],
  ["record V» { x: u64 } union R : u32 @aligned { v: V }", "`R.v` is at offset 4, and in C at 8"],
  [
    "record V» { x: u32 } type T = V; record M @aligned { v: T } record R @aligned { a: u8; m: M }",
    "`R.m` is at offset 1",
  ],
  [
    "record V» { x: u32 } record M @aligned { a: u8; v: V } record R @aligned { a: u8; m: M }",
    "`M.v`",
  ],
])("%s gets one warning, which either cure ends", (marked, words) => {
  const { ok, diagnostics } = compileText(marked.replace("»", ""));
  expect(ok).toBe(true);
  expect(diagnostics).toMatchObject([{ code: "FX505", severity: "warning" }]);
  const [{ message, hint }] = diagnostics;
  expect(message).toContain(words);
  expect(message).toContain("`V` is not `@aligned`");
  const cures = hint.match(/@aligned(\(\d\))?/g);
  expect(cures).toHaveLength(2);
  for (const cure of cures) expect(codesOf(marked.replace("»", ` ${cure}`))).toEqual([]);
});

test.each([
  "record V { x: u32 } record R @aligned { a: u32; v: V }",
  "record V { x: u32; y: u8 } record R @aligned { v: V; w: u32 }",
  "record V { x: string(3) } record R @aligned { a: u8; v: V }",
  "record V { x: u8; y: u32 } record R @aligned(1) { a: u8; v: V }",
  "record V { x: u32 } record R @aligned { a: u8; v: V?; w: [V; ..2] }",
  "record V { x: u8; y: u32 } record R @aligned { a: u8; v: [V; ..]; w: bytes(..) }",
  "record V { x: u32 } record R { a: u8; v: V }",
])("%s gets no warning", (text) => expect(codesOf(text)).toEqual([]));

test("types that double at each level are each looked at once", () => {
  const levels = times(60, (i) => `union U${i + 1} : u8 { a: U${i}; b: U${i} }`);
  expect(codesOf(`record U0 { x: u32 } ${levels} record R @aligned { u: U60 }`)).toEqual(["FX505"]);
});

test(`the warning comes just when aligning every type would move something, seed ${seed}`, () => {
  const random = new Random(seed);
  /** Lists the offset of every number in a type. */
  const offsets = (type, types, at) =>
    type.kind === "record"
      ? types[type.key].fields.flatMap((field) => offsets(field.type, types, at + field.offset))
      : [at];
  const outcomes = new Set();
  for (let run = 0; run < 150; run++) {
    const fields = (named) =>
      times(random.integer(1, 3), (i) => `f${i}: ${random.pick(["u8", "u16", "u32", ...named])};`);
    const marked = `record A» { ${fields([])} } record B» { ${fields(["A"])} } record R @aligned { ${fields(["A", "B"])} }`;
    const [mixed, aligned] = ["", " @aligned"].map((flag) =>
      compileText(marked.replaceAll("»", flag)),
    );
    const [here, inC] = [mixed, aligned].map(({ schemas: [{ layouts }] }) =>
      [layouts.R.size, ...offsets({ kind: "record", key: "R" }, layouts.R.types, 0)].join(),
    );
    expect(mixed.diagnostics.length, marked).toBe(Number(here !== inC));
    outcomes.add(here === inC);
  }
  expect(outcomes.size).toBe(2);
});
