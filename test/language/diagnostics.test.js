import path from "node:path";
import { describe, expect, test } from "vitest";
import { compile } from "../../dist/compiler/build/compile.js";
import { problems } from "../../dist/compiler/diagnostics/catalogue.js";
import { renderDiagnostics } from "../../dist/compiler/diagnostics/render.js";
import { scratch } from "../support/project.js";
import { codesOf, compileText, times } from "./schema.js";

const OTHERS = {
  "money.fixrec": "record Money { cents: i64 } record AView { a: u8 }",
  "notes.txt": "text",
  "image.fixrec": "\x89PNG\r\n\x1a\n\0\0\0\rIHDR and more bytes",
};
const field = (text) => `record A {\n  ${text};\n}`;

/** The code, a schema with exactly one mistake «marked», and a part of the message or the hint. */
const MISTAKES = [
  ["FX001", 'import { B } from «"./gone.fixrec"»;\nrecord A { b: B }', "no such file"],
  ["FX001", 'import { Money } from «"./money"»;', "money.fixrec?"],
  ["FX003", 'import { B } from «"./image.fixrec"»;', "not a text file"],
  ["FX005", 'import { B } from «"./notes.txt"»;', "ends in `.fixrec`"],
  ["FX101", field("u32 «count»"), "`count: u32`"],
  ["FX101", field("count «u32»"), "`count: u32`"],
  ["FX101", field("a«?»: u8"), "`a: u8?`"],
  ["FX101", field("a: u8«[»4]"), "`[u8; 4]`"],
  ["FX101", field("a: u8?«?»"), "one `?`"],
  ["FX101", field("a: u64 @number «=» 1"), "before the attributes"],
  ["FX101", field("gr«öß»e: u8"), "ASCII"],
  ["FX101", field("a: string(4) = «“»x”"), "straight quotes"],
  ["FX101", field("bits «{» a: u8; b: u8 }"), "`bits u8 { … }`"],
  ["FX101", "record A {\n  a: u8«»\n  b: u8;\n}", "expected `;`"],
  ["FX101", "«struct» B { a: u8; }\nrecord A { b: B }", "`record B { … }`"],
  ["FX101", "«recrod» B { a: u8; }\nrecord A { b: B }", "`record`"],
  ["FX101", "enum E «{» a }\nrecord A { e: E }", "`enum E : u8"],
  ["FX101", 'import «Money» from "./money.fixrec";\nrecord A { m: Money }', "import { Money }"],
  ["FX101", 'import { Money } «"./money.fixrec"»;\nrecord A { m: Money }', "expected `from`"],
  ["FX101", "«#» note\nrecord A { a: u8 }", "`//`"],
  ["FX102", "record A «{» a: u8;\nrecord B { a: A }", "Add `}`"],
  ["FX102", "record A {\n  a: u8; «/*» note\n}", "Add `*/`"],
  ["FX102", 'record A {\n  a: string(9) = «"abc;»\n  b: u8;\n}', 'Add `"`'],
  ["FX103", "const N = «1__0»;\nrecord A { a: bytes(N) }", "1_000"],
  ["FX104", "enum E : u8 { a = «'ab'» }", "double quotes"],
  ["FX105", field('a: string(9) = «"\\x41"»'), "JSON's escapes"],
  ["FX106", "endian big;\nendian «little»;", "main.fixrec:1:8"],
  ["FX201", field("a: u8;\n  bits u8 { «a»: u8 }"), "main.fixrec:2:3"],
  ["FX201", "const A = 1;\nrecord «A» { a: u8 }", "main.fixrec:1:7"],
  ["FX201", field("a: string(1) @strict @«strict»"), "twice"],
  ["FX202", field("a: «uint16_t»"), "`u16`"],
  ["FX202", field("a: «timestmap»"), "`timestamp`"],
  ["FX202", "const SIZE = 1;\nrecord A { a: bytes(«SIZ») }", "`SIZE`"],
  ["FX202", "record A @«algined» @size(8) { a: u8; b: u32 }", "`@aligned`"],
  ["FX203", 'import { «Mony» } from "./money.fixrec";\nrecord A { m: Mony }', "`Money`"],
  ["FX204", "record «class» { a: u8 }", "reserves"],
  ["FX204", "type «u8» = u16;", "built-in"],
  ["FX204", "enum E : u8 { «__proto__» }", "another name"],
  ["FX205", "record A { a: u8 }\nrecord «AView» { a: u8 }", "main.fixrec:1:8"],
  ["FX205", 'import { «AView» } from "./money.fixrec";\nrecord A { a: AView }', "main.fixrec:2:8"],
  ["FX206", "record A { b: [B; ..2] }\nrecord B { a: «A»? }", "A → B → A"],
  ["FX206", "const M = N;\nconst N = «M»;", "a number"],
  ["FX207", "const N = 1;\nrecord A { a: «N» }", "is a constant"],
  ["FX207", "protocol P { bye }\nrecord A { a: «P» }", "is a protocol"],
  ["FX208", 'import { B } from «"/money.fixrec"»;', "./money.fixrec"],
  ["FX301", field("a: «decimal(4)»"), "decimal(p, s)"],
  ["FX301", field("a: «u8(4)»"), "[u8; n]"],
  ["FX302", field("a: decimal(«39», 2)"), "1 to 38"],
  ["FX302", field("a: decimal(4, «5»)"), "0 to 4"],
  ["FX302", field("a: [u8; «0»]"), "not 0"],
  ["FX302", "enum E : u1 { a, b, «c», d }", "0 to 1"],
  ["FX302", "version «0»;", "from 1"],
  ["FX303", field("a: bytes(«1.5»)"), "integer or a constant, not `1.5`"],
  ["FX304", field("a: «u56»"), "48, 64 and 128"],
  ["FX305", field("a: «bit»?"), "`bool`"],
  ["FX305", "union U : u8 { a: «u4» }", "`u8`"],
  ["FX306", field("bits u8 { a: «bool» }"), "`bit`"],
  ["FX307", field("bits «u16» { a: u9 }"), "pad(7)"],
  ["FX307", field("bits «u8» { a: u9 }"), "`u16`"],
  ["FX308", "enum E : «u64» { a }", "32 bits"],
  ["FX308", "union U : «i8» { a }", "`u16` or `u32`, not `i8`"],
  ["FX308", "endian «middle»;", "`little` or `big`"],
  ["FX309", "record «A» { pad(4) }", "at least one field"],
  ["FX310", "type T = u8?;\nrecord A { a: «T?» }", "one `?`"],
  ["FX311", "enum E : u8 { a = 1, b = 0, «c» }", "belongs to `a`"],
  ["FX401", field("a: u32 @«number»"), "`u64` or `i64`"],
  ["FX401", field("a: [u24; 2] @«typed»"), "8-, 16-"],
  ["FX401", field('a: u8 @«custom»("./a.js")'), "an alias"],
  ["FX402", field("a: string(1) @«encoding»(koi8)"), "ascii|latin1"],
  ["FX403", field("a: [u64; 2] @number @«typed»"), "bigints"],
  ["FX301", field("a: «timestamp(seconds)»"), "s|ms|us|ns"],
  ["FX307", field(`bits «u128» { ${times(5, (i) => `a${i}: u32;`)} }`), "wider than `u128`"],
  ["FX401", field("a: u32 @«stored»(u16)"), "a decimal"],
  ["FX401", field("a: decimal(4, 0) @stored(comp3) @«endian»(big)"), "a number of whole bytes"],
  ["FX401", field("a: string(2) @«endian»(big)"), "UTF-16"],
  ["FX401", field("a: bool? @«null»(2)"), "Remove it"],
  ["FX401", field("bits u8 { a: u8 @«null»(2) }"), "an optional"],
  ["FX401", "type T = [u8; 2];\nrecord A { a: T? @«null»(2) }", "elements"],
  ["FX401", "union U : u8 { a @«null»(2) }", "an optional"],
  ["FX401", field("a: [u128; 2] @«typed»"), "64-bit"],
  ["FX401", field("a: i128 @«number»"), "`i64`"],
  ["FX401", field("a: bytes(2) @«pad»(1)"), "a string"],
  ["FX401", "record A @«msbFirst» { a: u8 }", "`bits`"],
  ["FX401", "enum E : u8 @«aligned» { a }", "a union"],
  ["FX402", field("a: string(1) @«encoding»(utf8)"), "Remove it"],
  ["FX402", field("a: u8? @«null»"), "stored number"],
  ["FX403", field("a: decimal(4, 0)? @stored(comp3) @«null»(0)"), "Remove `@null`"],
  ["FX403", "type T = date? @null(-1);\nrecord A { a: [T; 2] @«stored»(u16) }", "not hold -1"],
  ["FX403", "type T = string(2) @pad(0xff);\nrecord A { a: T @«encoding»(utf16) }", "NUL"],
  ["FX403", field("a: string(2) @«pad»(0xff) @encoding(utf16)"), "NUL"],
  ["FX404", field("a: u8? = «7» @null(7)"), "means null"],
  ["FX404", field("a: decimal(9, 2) = «-1» @stored(u32)"), "u32"],
  ["FX404", field("a: i8 = «-129»"), "-128"],
  ["FX404", field("a: f32 = «16777217»"), "16777216"],
  ["FX404", field("a: decimal(4, 1) = «1.25»"), "1.25"],
  ["FX404", field('a: date = «"2023-02-29"»'), "2023-02-29"],
  ["FX404", field("a: string(9) = «guest»"), '`"guest"`'],
  ["FX404", field('a: string(9) = «"é"» @encoding(ascii)'), "é"],
  ["FX404", field('a: string(9) = «"a "» @pad(space)'), "space"],
  ["FX404", field("a: bool = «yes»"), "`true` or `false`"],
  ["FX404", "enum E : u8 { north }\nrecord A { a: E = «nroth» }", "`north`"],
  ["FX405", field("a: [u8; ..2] = «1»"), "a list to empty"],
  ["FX406", field("a: u8;\n  b: u8 @was(«a»)"), "main.fixrec:2:3"],
  ["FX406", "union U : u8 { a; b @was(«a») }", "one of today's arms"],
  ["FX407", field("a: f64 @«index»"), "`decimal`"],
  ["FX407", "record A @unique(«a») { a: [u8; 2]? }", "`[u8; 2]?`"],
  ["FX407", "record B { b: u8 }\nrecord A { a: B @«index» }", "a field of its own"],
  ["FX409", "record A @«index» { a: u8 }", "`@index(a)`"],
  ["FX409", 'record A @«unique»("b", a) @size(2) { a: u8; b: u8 }', "`@unique(b, a)`"],
  ["FX402", field("a: u8 @«index»(a, b)"), "put `@index(a, b)` on the record"],
  ["FX402", field("a: u8 @«ref»"), "`@ref(Type)`"],
  ["FX201", "record A @index(a, «a») { a: u8 }", "main.fixrec:1:17"],
  ["FX202", "record A @index(«emial») { email: u8 }", "`email`"],
  ["FX202", "record Order { a: u8 @ref(«Ordr») }", "`Order`"],
  ["FX202", field("a: u8 @ref(«Money»)"), "import it"],
  ["FX207", "enum E : u8 { a }\nrecord A { a: u8 @ref(«E») }", "an enum, not a record"],
  ["FX207", field("a: u8 @ref(«u8»)"), "built-in"],
  ["FX401", field("a: i32 @«ref»(A)"), "Write `u32`"],
  ["FX401", field("a: [u64; 2] @«ref»(A)"), "Write `u48`"],
  ["FX401", field("a: uuid @«ref»(A)"), "`u32`"],
  ["FX401", "type T = u8 @«index»;", "a field"],
  ["FX401", "union U : u8 { a: u8 @«unique» }", "a field"],
  ["FX501", "record A @size(«8») { a: u40 }", "pad(3)"],
  ["FX502", "record «A» { a: bytes(0x100_0000); b: u8 }", "16777217"],
  ["FX503", `record «A» { ${times(4097, (i) => `f${i}: u8;`)} }`, "4097"],
  ["FX504", `type T = ${"[".repeat(64)}u8${"; 1]".repeat(64)};\nrecord A { a: «T» }`, "64"],
];

describe("a mistake", () => {
  test.each(MISTAKES)("%s, case %#", (code, marked, mention) => {
    const [before, culprit, after] = marked.split(/[«»]/);
    const lines = before.split("\n");
    const { ok, diagnostics } = compileText(before + culprit + after, OTHERS);
    expect(ok).toBe(false);
    expect(diagnostics).toMatchObject([
      { code, line: lines.length, column: lines.at(-1).length + 1 },
    ]);
    const [{ message, hint, excerpt }] = diagnostics;
    expect(`${message} ${hint}`).toContain(mention);
    expect(excerpt.split("\n")[1]).toBe(
      " ".repeat(lines.at(-1).length) + "^".repeat(culprit.length || 1),
    );
  });

  test("of each kind in the front end's catalogue is tested", () => {
    const testedElsewhere = ["FX002", "FX004", "FX006", "FX408", "FX505"];
    const tested = new Set([...MISTAKES.map(([code]) => code), ...testedElsewhere]);
    const codes = Object.values(problems).map((problem) => /FX\d+/.exec(problem.toString())[0]);
    // A probable rename is one warning, with one wording for a field and one for a type.
    expect(codes.filter((code, i) => codes.indexOf(code) < i)).toEqual(["FX609"]);
    expect(codes.filter((code) => code < "FX600" && !tested.has(code))).toEqual([]);
  });

  test("can be a file past 8 MiB", () => {
    const full = "record A { a: u8 }".padEnd(8 * 2 ** 20);
    expect(codesOf(full)).toEqual([]);
    expect(codesOf(`${full} `)).toEqual(["FX002"]);
  });

  test("can be a folder without schemas", () => {
    expect(compile(scratch({ "a.txt": "" })).diagnostics).toMatchObject([{ code: "FX004" }]);
  });
});

describe("one run", () => {
  test("reports every independent mistake, in the order of the text", () => {
    const { diagnostics } = compileText(`struct S { a: u8; }
      struct T { a: u8; }
      record A {
        u8 a;
        b: [u8 4];
        c: long;
        d: u8 = 256;
        s: S; t: T;
      }
      enum E : u8 { a = , b = 300 }
      record B { a: A; e: E; f: Missing }`);
    expect(diagnostics.map(({ line, code }) => `${line} ${code}`).join(", ")).toBe(
      "1 FX101, 2 FX101, 4 FX101, 5 FX101, 6 FX202, 7 FX404, 10 FX101, 10 FX302, 11 FX202",
    );
  });

  test("stops after 200, and says so last", () => {
    const codes = codesOf(times(300, (i) => `type T${i} = T${i + 1}(1); const C${i} = "";`));
    expect(codes).toHaveLength(201);
    expect(codes.indexOf("FX006")).toBe(200);
  });
});

describe("a drawn diagnostic", () => {
  const drawn = (text) => {
    const [first] = compileText(text).diagnostics;
    return renderDiagnostics([{ ...first, path: path.basename(first.path) }]).split("\n");
  };

  test("has the place, the line, a caret and a hint", () => {
    expect(drawn("record A {\n\tid: double;\n}")).toEqual([
      "main.fixrec:2:6: error FX202: unknown type `double`",
      "   2 |  id: double;",
      "     |      ^^^^^^",
      "  hint: Write `f64`.",
    ]);
  });

  test("cuts a long line around the caret", () => {
    const gap = " ".repeat(5000);
    const [, source, carets] = drawn(`record A {${gap}a: long${gap}}`);
    expect(source.length).toBeLessThan(135);
    expect(carets.indexOf("^")).toBe(source.indexOf("long"));
  });

  test("holds no control character from the file", () => {
    expect(drawn("record A { a: long } // \x1b[2J").join("")).not.toContain("\x1b");
  });
});

test.each(["version 1", "endian big"])("`%s` without its `;` is not taken for a field", (line) => {
  const [{ message, hint }] = compileText(`${line}\nrecord A { a: u8; }`).diagnostics;
  expect(message).toContain("`;`");
  expect(hint).toBeUndefined();
});
