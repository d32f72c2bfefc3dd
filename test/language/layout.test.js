import { describe, expect, test } from "vitest";
import { codesOf, fieldsOf, layoutsOf, onlyField } from "./schema.js";

const offsetsOf = (layout) =>
  Object.fromEntries(fieldsOf(layout).map(({ name, offset }) => [name, offset]));

describe("offsets", () => {
  test.each(
    Object.entries({
      u8: 1,
      i24: 3,
      u40: 5,
      i48: 6,
      u64: 8,
      f32: 4,
      f64: 8,
      bool: 1,
      uuid: 16,
      date: 4,
      timestamp: 8,
      "string(7)": 7,
      "bytes(0b101)": 5,
      "bytes('A')": 65,
      "decimal(9, 9)": 4,
      "decimal(10, 0)": 8,
      "u16?": 3,
      "[u16?; 3]": 9,
      "[[u8; 2]; 3]?": 7,
      "[bit; 1_000]": 125,
      "[u3; 3]": 2,
      "[[u3; 3]; 3]": 6,
      "[u4; ..3]": 3,
      "[u8; ..255]": 256,
      "[u8; ..256]": 258,
      "[u8; ..65535]": 65537,
      "[u8; ..65536]": 65540,
    }),
  )("%s takes %i bytes", (type, size) => {
    expect(offsetsOf(layoutsOf(`record A { a: u8; b: ${type}; c: u8 }`).A)).toEqual({
      a: 0,
      b: 1,
      c: 1 + size,
    });
  });

  test("@aligned agrees with offsetof and sizeof from gcc on x86-64", () => {
    const { A, Inner } = layoutsOf(`
      record Inner @aligned { a: u8; b: u32; c: u8 }
      record Packed @aligned(1) { a: u8; b: u32 }
      enum E : u16 { only }
      record A @aligned {
        a: u8; b: f64; c: u24; d: [i16; 3]; e: Inner; f: bool; g: Packed; h: E; i: string(5);
        j: date; k: uuid?; l: timestamp; m: u8; bits u16 { n: u16 } o: [u16; ..2];
        p: decimal(9, 2); q: u32?;
      }`);
    expect(Object.values(offsetsOf(A))).toEqual([
      0, 8, 16, 20, 28, 40, 41, 46, 48, 56, 60, 80, 88, 90, 92, 100, 104,
    ]);
    expect([A.size, Inner.size]).toEqual([112, 12]);
  });

  test("bits fill their unit from the least significant", () => {
    const { A } = layoutsOf(
      "endian big; record A { pad(1); bits u16 { a: bit; pad(3); b: i12 } c: u8 }",
    );
    expect(fieldsOf(A).map(({ offset, bits }) => [offset, bits])).toEqual([
      [1, { unitSize: 2, shift: 0, bigEndian: true }],
      [1, { unitSize: 2, shift: 4, bigEndian: true }],
      [3, undefined],
    ]);
  });

  test("a union is its tag and its largest arm, numbered on from the arm before", () => {
    const { U } = layoutsOf("union U : u16 { a: u8, b: u40 = 7, c }");
    expect(U.size).toBe(7);
    expect(U.types.U.arms.map(({ number }) => number)).toEqual([0, 7, 8]);
  });
});

describe("names", () => {
  test("no word is reserved for a field", () => {
    const names = [
      "type",
      "version",
      "pad",
      "bits",
      "record",
      "import",
      "open",
      "constructor",
      "u8",
    ];
    const { A } = layoutsOf(`record A { ${names.map((name) => `${name}: u8`).join(", ")} }`);
    expect(fieldsOf(A).map(({ name }) => name)).toEqual(names);
  });

  test("declarations come in any order", () => {
    const { A } = layoutsOf(
      "version V; record A @size(N) { a: T = N } type T = [u8; N]; const N = M; const M = 3; const V = 1;",
    );
    expect(A).toMatchObject({ size: 3, version: 1 });
  });

  test("files may import each other, but their types may not contain each other", () => {
    const main = 'import { B } from "./sub/b.fixrec"; const N = 5; record A { b: B }';
    const other = (type) => ({
      "sub/b.fixrec": `import { A, N } from "../main.fixrec"; record B { a: ${type} }`,
    });
    expect(layoutsOf(main, other("bytes(N)")).A.size).toBe(5);
    expect(codesOf(main, other("A"))).toEqual(["FX206"]);
  });

  test("two files' types of one name stay apart", () => {
    const { A } = layoutsOf('import { B } from "./b.fixrec"; record A { b: B }', {
      "b.fixrec": "record B { a: A } record A { x: u8 }",
    });
    expect(Object.keys(A.types)).toEqual(["A", "B", "A~2"]);
  });
});

describe("attributes", () => {
  test("apply to the innermost type, also through an alias", () => {
    const { type } = onlyField(
      "[T?; 2] @strict",
      "type T = string(3) @pad(space) @encoding(latin1);",
    );
    expect(type.element.value).toEqual({
      kind: "string",
      size: 3,
      pad: "space",
      encoding: "latin1",
      strict: true,
    });
  });

  test("@typed marks the innermost array", () => {
    const { type } = onlyField("[[f32; 2]; 3] @typed");
    expect([type.typed, type.element.typed]).toEqual([undefined, true]);
  });

  test("a list's count takes its record's order, whatever its elements have", () => {
    const { type } = onlyField("[u16; ..300] @endian(little)", "endian big;");
    expect([type.bigEndian, type.element.bigEndian]).toEqual([true, undefined]);
  });

  test("a record keeps its declared order, and an enum or an alias takes its field's", () => {
    const { A } = layoutsOf('import { B, E, T } from "./b.fixrec"; record A { b: B; e: E; t: T }', {
      "b.fixrec": "endian big; record B { x: u16 } enum E : u16 { a } type T = u16;",
    });
    expect(A.types.B.fields[0].type.bigEndian).toBe(true);
    expect(fieldsOf(A).filter(({ type }) => type.bigEndian)).toEqual([]);
  });
});

test.each([
  ["u8 = 'A'", 65],
  ["i8 = -0x80", -128],
  ["u64 = 0xffff_ffff_ffff_ffff", "18446744073709551615"],
  ["u64 = 7 @number", 7],
  ["f32 = 0.1", 0.1],
  ["f64 = -1.5e-3", -0.0015],
  ["f64 = -0.0", "-0"],
  ["[bit; 3] = true", true],
  ["decimal(4, 2) = 1.5", "1.5"],
  ['string(4) = "\\u00e9\\n"', "é\n"],
  ['bytes(2) = "00FF"', "00ff"],
  ['date = "2024-02-29"', "2024-02-29"],
  ['timestamp = "2024-02-29T01:02:03Z"', "2024-02-29T01:02:03.000Z"],
  ["E = b", "b"],
  ["E = 9", 9],
  ["u8? = 1", 1],
])("the default of %s is stored as %j", (rest, stored) => {
  expect(onlyField(rest, "open enum E : u8 { a, b }").default).toBe(stored);
});

test("`@stored` takes the byte order of an alias that states one", () => {
  const prelude = "type Big = u16 @endian(big);";
  expect(onlyField("date @stored(Big)", prelude).type.bigEndian).toBe(true);
  expect(onlyField("date @stored(Big) @endian(little)", prelude).type.bigEndian).toBeUndefined();
});
