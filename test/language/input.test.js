// What a schema file may be: any editor's encoding, anything up to the limits, and any garbage.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyse } from "../../dist/compiler/pipeline.js";
import { fixrec, scratch, seed, write } from "../support/project.js";
import { codesOf, compileText, fieldsOf, layoutsOf, times } from "./schema.js";

describe("a schema saved", () => {
  const TEXT = '// Café\nrecord A {\n  a: string(9) = "é€"; // note\n  b: u16;\n}\n';
  const utf16 = (text) => Buffer.from(text, "utf16le");

  describe.each(
    Object.entries({
      "with a byte-order mark": (text) => `\ufeff${text}`,
      "as UTF-16LE": (text) => utf16(`\ufeff${text}`),
      "as UTF-16BE": (text) => utf16(`\ufeff${text}`).swap16(),
      "as UTF-16 without a mark": utf16,
      "as Windows-1252": (text) => Buffer.from(text.replace("€", "\x80"), "latin1"),
      "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
      "with CR": (text) => text.replaceAll("\n", "\r"),
      "with non-breaking spaces": (text) => text.replaceAll(" ", "\u00a0"),
      "with a final Ctrl-Z": (text) => `${text}\x1a`,
    }),
  )("%s", (_, save) => {
    test("reads as the clean one", () => {
      const { A } = layoutsOf(save(TEXT));
      expect(fieldsOf(A)[0].default).toBe("é€");
      expect(A).toEqual(layoutsOf(TEXT).A);
    });

    test("has its mistakes at the same place", () => {
      expect(compileText(save(TEXT.replace("u16", "short"))).diagnostics).toMatchObject([
        { line: 4, column: 6 },
      ]);
    });
  });
});

describe("limits", () => {
  const chain = (length, link, last) =>
    times(length, (i) => link(`T${i}`, `T${i + 1}`)) + last(`T${length}`);
  const records = (depth, fields) =>
    chain(
      depth - 1,
      (name, next) => `record ${name} { ${fields(next)} }`,
      (name) => `record ${name} { a: u8 }`,
    );

  test("a record may have 4,096 fields, or 16 MiB", () => {
    const { A, B } = layoutsOf(
      `record A { ${times(4096, (i) => `f${i}: u8;`)} } record B { a: [bit; 0x800_0000] }`,
    );
    expect([A.size, B.size]).toEqual([4096, 2 ** 24]);
  });

  test.each([
    [64, []],
    [65, ["FX504"]],
    [20_000, ["FX504"]],
  ])("records nested %i deep give %j", (depth, codes) => {
    expect(codesOf(records(depth, (next) => `a: ${next}`))).toEqual(codes);
  });

  test("chains of aliases and of constants may be of any length", () => {
    const aliases = chain(
      20_000,
      (name, next) => `type ${name} = ${next};`,
      (name) => `type ${name} = u24;`,
    );
    expect(layoutsOf(`${aliases} record A { a: T0 }`).A.size).toBe(3);
    const constants = chain(
      20_000,
      (name, next) => `const ${name} = ${next};`,
      (name) => `const ${name} = 5;`,
    );
    expect(layoutsOf(`${constants} record A { a: bytes(T0) }`).A.size).toBe(5);
  });

  test("a long cycle is one short diagnostic", () => {
    const cycle = chain(
      20_000,
      (name, next) => `type ${name} = ${next};`,
      (name) => `type ${name} = T0;`,
    );
    expect(compileText(cycle).diagnostics).toMatchObject([
      { message: expect.stringMatching(/T7 → … → T0$/) },
    ]);
  });

  test("a record that doubles stays small as a layout, until it is too large", () => {
    const doubled = (depth) => records(depth, (next) => `a: ${next}; b: ${next}`);
    const { T0 } = layoutsOf(doubled(21));
    expect(T0.size).toBe(2 ** 20);
    expect(JSON.stringify(T0).length).toBeLessThan(5000);
    expect(codesOf(doubled(60))).toEqual(["FX502"]);
  });

  test.each(["(", "a ", "record A { a: ( "])("3 MiB of %j is refused in a small heap", (piece) => {
    const cwd = scratch({ "a.fixrec": piece.padEnd(3 * 2 ** 20, piece.slice(-2)) });
    const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=64" };
    const { status, stderr } = fixrec(["check", "a.fixrec"], { cwd, env });
    expect([status, stderr]).toEqual([1, expect.stringContaining("error FX101")]);
  });

  test("a long file's docs, strings and comments are read whole, wherever they lie", () => {
    const doc = (i) => `${i}${"x".repeat(i % 97)}\nmore`;
    const lines = (i) => doc(i).replace(/^/gm, "/// ");
    const records = times(3000, (i) => `${lines(i)}\nrecord R${i} { s: string(9) = "/* ${i}" }\n`);
    const file = write(scratch(), "a.fixrec", `/* ${"; ".repeat(100_000)} */ ${records} /* end`);
    const { reporter, scopes } = analyse([file]);
    expect(reporter.diagnostics()).toMatchObject([{ code: "FX102", line: 9001 }]);
    expect(scopes[0].own.map(({ node }) => [node.doc, node.members[0].default.text])).toEqual(
      Array.from({ length: 3000 }, (_, i) => [doc(i), `/* ${i}`]),
    );
  });

  const longTokens = ["a", "9", "é"].map((piece) => [piece, 8_000_000 / Buffer.byteLength(piece)]);
  const manyTokens = ["[", "{", "(", "#", '"', "/*"].map((piece) => [piece, 100_000]);

  test.each([...longTokens, ...manyTokens])(
    "%s, %i times over, gets short diagnostics",
    (piece, count) => {
      const { diagnostics } = compileText(`record A { a: ${piece.repeat(count)}`);
      expect(diagnostics.length).toBeGreaterThan(0);
      for (const found of diagnostics) expect(JSON.stringify(found).length).toBeLessThan(1500);
    },
  );
});

test(`a damaged schema only ever gives diagnostics (seed ${seed})`, () => {
  const pieces = `version 1 ; endian big ; import { M } from "./m.fixrec" ; const N = 4 ;
    type T = string ( N ) @ pad ( space ) ; open enum E : u4 { a = 1 , b } /* note */
    record R @ aligned { t : T ? ; l : [ u64 ; .. N ] @ typed ; d : decimal ( 9 , 2 ) = 1.5 ; m : M ;
    f : f32 = -0 ; w : timestamp = "2024-01-01" ; bits u8 { e : E = a ; pad ( 4 ) } }
    union U : u8 { r : R = 'r' @ was ( q ) ; n } protocol P { u : U }`.split(/\s+/);
  const strays = [
    "",
    "\n",
    "///",
    "/*",
    '"',
    "'",
    "\\",
    "__proto__",
    "1e999",
    "0x",
    "-1",
    "true",
    "null",
    "😀",
  ];
  const edit = fc.tuple(
    fc.nat(pieces.length - 1),
    fc.constantFrom(...pieces, ...strays),
    fc.boolean(),
  );
  const file = write(scratch({ "m.fixrec": "record M { a: u8 }" }), "main.fixrec", "");
  const diagnose = (words) =>
    analyse([file], { overlay: new Map([[file, words.join(" ")]]) }).reporter.diagnostics();

  expect(diagnose(pieces)).toEqual([]);
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 6 }), (edits) => {
      const words = [...pieces];
      for (const [at, word, replaces] of edits) words.splice(at, Number(replaces), word);
      for (const { code, line, column, message } of diagnose(words)) {
        expect(`${line}:${column} ${code} ${message}`).toMatch(
          /^[1-9]\d*:[1-9]\d* FX\d{3} (?!.*undefined)/,
        );
      }
    }),
    { seed, numRuns: 2000 },
  );
});
