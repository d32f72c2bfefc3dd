import path from "node:path";
import { compile } from "fixrec/compiler";
import { expect, test } from "vitest";
import { schemaText } from "../../dist/tools/report/schema-text.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch, seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";

const DRAWS = [0, 1, 2, 3].flatMap((n) => [false, true].map((tails) => [seed + n, tails]));

test.each(DRAWS)("a printed schema has its layout, seed %i, tails: %s", (n, tails) => {
  const layouts = Object.values(layoutsOf(printSchema(randomSchema(n, undefined, { tails }))));
  const stored = layouts.filter(({ name, types }) => types[name].kind !== "protocol");
  expect(stored.length).toBeGreaterThan(0);
  for (const layout of stored) expect(layoutsOf(schemaText(layout))[layout.name]).toEqual(layout);
});

test.each([
  "record R @aligned(2) {\n  a: u128;\n}\n",
  "union R : u32 @aligned {\n  a: f32? = 0 @null(100000002004087730000);\n}\n",
  "record R {\n  bits u40 @msbFirst {\n    pad(1);\n    a: u3;\n    b: u32;\n    pad(4);\n  }\n}\n",
  "record R {\n  a: string(2) @encoding(ebcdic) @pad(0xff);\n  b: decimal(3, 0) @stored(comp3);\n}\n",
  'record R {\n  a: string(..) = "" @encoding(latin1) @strict;\n  b: bytes(..)? = "00ff";\n}\n',
  "record R @aligned {\n  a: [u16; ..] @typed;\n  b: [string(..); ..] @endian(big) @encoding(utf16);\n}\n",
])("%j is printed as it was written", (text) => expect(schemaText(layoutsOf(text).R)).toBe(text));

test("a default cannot send codes to the terminal", () => {
  const text = 'record R {\n  s: string(9) = "\\u001b\\u009b\\u202e" @was(t);\n}\n';
  expect(schemaText(layoutsOf(text).R)).toBe(text);
});

test.each([
  ["two records of one name", "record T { a: u8 }", "record T { b: u16 }"],
  ["a record named as a number in use", "record f16 { a: u8 } type T = f16;", "type T = f16;"],
  ["two enums of one name", "enum T : u8 { a }", "enum T : u16 { b = 7 }"],
  ["a name that the root has", "record T { a: u8 }", "record R { a: u8 } type T = R;"],
  [
    "a name that was another's",
    "record T { a: u8 }",
    "record S @was(T_1, R) { a: u8 } type T = S;",
  ],
  [
    "unions in two byte orders",
    "union T : u16 { a }",
    "endian big; union U : u16 { a } type T = U;",
  ],
])("%s are printed as files that have the layout", (_, first, second) => {
  const rootLayout = (files, name) => {
    const { diagnostics, schemas } = compile(path.join(scratch(files), name));
    // A printed schema has a version, and no lock.
    expect(diagnostics.filter(({ code }) => code !== "FX613")).toEqual([]);
    return schemas[0].layouts.R;
  };
  const files = {
    "a.fixrec": `${first} type A = T;`,
    "b.fixrec": `${second} type B = T;`,
    "r.fixrec": `version 2; import { A } from "./a.fixrec"; import { B } from "./b.fixrec";
      record R { a: A; b: [B?; ..2] }`,
  };
  const layout = rootLayout(files, "r.fixrec");
  const printed = schemaText(layout).split("// File ").slice(1);
  const entries = printed.map((text) => text.split(/\n(.*)/s));
  expect(rootLayout(Object.fromEntries(entries), entries.at(-1)[0])).toEqual(layout);
});
