import { expect, test } from "vitest";
import { Reporter } from "../../dist/compiler/diagnostics/reporter.js";
import { Source } from "../../dist/compiler/diagnostics/source.js";
import { formatSchema } from "../../dist/compiler/syntax/format.js";
import { parseSchema } from "../../dist/compiler/syntax/parser.js";
import { layoutsOf } from "../support/layouts.js";
import { seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";

const format = (text) => formatSchema(new Source("a.fixrec", text), new Reporter());

test.each([
  ["nothing", " \n\n", ""],
  ["only a comment", "\n// a  ", "// a\n"],
  [
    "statements",
    ';version 1;;import{A,B,}from"./a;.fixrec";\n\n\nconst N=0x1F;type T=[ u8 ; .. N ] ?',
    'version 1;\nimport { A, B } from "./a;.fixrec";\n\nconst N = 0x1F;\ntype T = [u8; ..N]?;\n',
  ],
  [
    "a record",
    "record A@size(9){\n\na:decimal(4,2)=-1@was(b,c),bits u8{x:bit,pad(7)};\n\n\nrecord:u8\n\n}",
    "record A @size(9) {\n  a: decimal(4, 2) = -1 @was(b, c);\n  bits u8 {\n    x: bit;\n    pad(7);\n  }\n\n  record: u8;\n}\n",
  ],
  [
    "keys and references",
    "record A@index( a,b )@unique(b){a:u8@ref( A )@index,b:u8}",
    "record A @index(a, b) @unique(b) {\n  a: u8 @ref(A) @index;\n  b: u8;\n}\n",
  ],
  [
    "attributes of stored forms",
    "union U:u32@aligned( 4 ){a:timestamp( s )?@stored(i32)@null( -1 )}record A{bits u72@msbFirst{pad(72)}}",
    "union U : u32 @aligned(4) {\n  a: timestamp(s)? @stored(i32) @null(-1);\n}\n\nrecord A {\n  bits u72 @msbFirst {\n    pad(72);\n  }\n}\n",
  ],
  [
    "types of any length",
    'type T=[ string( .. )?;..];record A{a:bytes (..)="00",b:[[u8;.. ] ; .. ]@typed}',
    'type T = [string(..)?; ..];\n\nrecord A {\n  a: bytes(..) = "00";\n  b: [[u8; ..]; ..] @typed;\n}\n',
  ],
  [
    "choices",
    "open enum E:u8{a=';';b};union U:u8{a:E=1,b}const N=1;",
    "open enum E : u8 {\n  a = ';',\n  b,\n}\n\nunion U : u8 {\n  a: E = 1;\n  b;\n}\n\nconst N = 1;\n",
  ],
  [
    "comments",
    "const N=1;\n/// A\nrecord A{// open\na:/* in */u8;// after\nb:// split\nu8\n// last\n}// end",
    "const N = 1;\n\n/// A\nrecord A { // open\n  a: /* in */ u8; // after\n  b: // split\n    u8;\n  // last\n} // end\n",
  ],
  [
    "doc comments that document nothing",
    "const N=1/// n\n;/// stray\n;record A{a:u8/// a\n,b:u8}",
    "const N = 1 /// n\n  ; /// stray\n;\n\nrecord A {\n  a: u8 /// a\n    ;\n  b: u8;\n}\n",
  ],
])("formats %s", (_name, text, expected) => {
  expect(format(text)).toBe(expected);
  expect(format(expected)).toBe(expected);
});

function docsOf(text) {
  const tree = parseSchema(new Source("a.fixrec", text), new Reporter());
  return JSON.stringify(tree, ["declarations", "members", "doc"]);
}

const TOKEN = /"(?:\\.|[^"\\])*"|'[^']+'|-?\d\w*(?:\.\d\w*)?(?:[+-]\d+)?|\w+|\.\.|\S/g;
const SPACES = [" ", " ", "\t", "\n", "\r\n", "\n\n\n", " \n \n"];
const COMMENTS = ["// # ; }\n", "/// #\n", "/* # */", "/* #\n\n  { // */"];

test(`comments between any tokens stay, as do the layouts and docs (seed ${seed})`, () => {
  for (let round = 0; round < 40; round++) {
    const random = new Random(seed + round);
    const plain = printSchema(randomSchema(seed + round, 10, { tails: round % 2 === 1 }));
    const comments = [];
    const comment = () => {
      const text = random.pick(COMMENTS).replace("#", `note${comments.length}`);
      comments.push(text.trimEnd());
      return text + random.pick(["", ...SPACES]);
    };
    const gap = () =>
      random.pick(SPACES) + random.many(0, random.pick([0, 0, 2]), comment).join("");
    const noisy = ["", ...plain.match(TOKEN)].map((token) => token + gap()).join("");

    const formatted = format(noisy);
    expect(formatted.match(/\/\*[^]*?\*\/|\/\/.*/g) ?? [], noisy).toEqual(comments);
    expect(layoutsOf(formatted), noisy).toEqual(layoutsOf(plain));
    expect(docsOf(formatted), noisy).toBe(docsOf(noisy));
    expect(format(formatted), noisy).toBe(formatted);
  }
});
