import path from "node:path";
import { codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { hex, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { describeWithTool } from "../support/tools.js";
import { driver, project, refusal, resultsIn, run } from "./python/support.js";

const u32 = (...numbers) =>
  numbers.map((n) => hex(new Uint8Array(Uint32Array.of(n).buffer))).join("");
/** Gives the hex of a record whose one field points at all of `content`. */
const pointing = (content, length = content.length / 2) =>
  u32(0, length, content.length / 2) + content;
const read = (type, data) => `${type}.deserialize(bytes.fromhex("${data}"))`;
const error = (message) => `ValueError: ${message}`;

const SHELF = `record Book { title: string(..); year: u16; }
  record Shelf @endian(big) { books: [Book; ..]; map: bytes(..)?; rows: [u16; ..]; }
  union Find : u8 { none; book: Book; } record Text { s: string(..); }
  record Bits { b: [u3; ..]; } record Wide { w: [bytes(65536); ..]; } record Blob { b: bytes(..); }`;

describeWithTool(["python3"], "Tails in Python", (python) => {
  const expectResults = resultsIn(python);

  test("lays content out depth first", () => {
    const shelf = 'Shelf([Book("ab", 1), Book("", 2)], None, [258])';
    const fixed = `${u32(0, 2)}${"00".repeat(9)}${u32(22, 1)}`;
    const data = `${fixed}${u32(24)}${u32(20, 2)}0100${u32(22, 0)}020061620102`;
    return expectResults(SHELF, [
      [`${shelf}.serialize()`, data],
      [`${read("Shelf", data)} == ${shelf}`, true],
      [`[Shelf.SIZE, Shelf.size_of(${shelf}), Shelf.DTYPE]`, [25, 53, null]],
      [`Shelf.size_at(bytes.fromhex("ff${fixed}${u32(24)}"), 1)`, 53],
      ['Find("none").serialize()', "00".repeat(15)],
      ['Find("book", Book("a", 3)).serialize()', `01${u32(0, 1)}0300${u32(1)}61`],
      ["Bits([1, 7, 4]).serialize()", pointing("3901", 3)],
      ['Blob(memoryview(b"a-b-")[::2]).serialize()', pointing("6162")],
      [`type(Blob.deserialize(bytearray.fromhex("${pointing("61")}")).b).__name__`, "bytes"],
      [
        `Blob.deserialize(memoryview(bytes.fromhex("${pointing("61626364")}")).cast("I")).b`,
        "61626364",
      ],
    ]);
  });

  test("refuses bad pointers, and names their place", () =>
    expectResults(SHELF, [
      [
        read("Text", `${u32(1, 1, 2)}6162`),
        error("Text.s: expected content that starts at 0, in its turn, got 1"),
      ],
      [
        read("Text", pointing("61", 2 ** 32 - 1)),
        error("Text.s: expected content within the tail's 1 bytes, got 4294967295 bytes from 0 on"),
      ],
      [
        read("Text", pointing("6162", 1)),
        error("Text: expected a tail that its pointers use up, got 1 bytes left over"),
      ],
      [
        read("Text", u32(0, 1, 1)),
        error("Text: 13 bytes at offset 0 do not fit in a buffer of 12"),
      ],
      [
        read("Bits", pointing("", 2 ** 26 + 1)),
        error("Bits.b: expected a list of up to 2^26 elements, got 67108865"),
      ],
      [read("Wide", pointing("", 2 ** 26)), refusal("Wide.w")],
      [
        read(
          "Shelf",
          `${u32(0, 2)}${"00".repeat(9)}${u32(21, 0, 21, 20, 1)}0000${u32(20, 1)}000061`,
        ),
        refusal("Shelf.books[1].title"),
      ],
      ...["1", "-12", "2**70"].flatMap((offset) => [
        [`Text.deserialize(bytes(12), ${offset})`, refusal("Text")],
        [`Text.size_at(bytes(12), ${offset})`, refusal("Text")],
        [`Text("").serialize_into(bytearray(12), ${offset})`, refusal("Text")],
      ]),
    ]));

  test("refuses bad values, and a tail past its limit", () => {
    const tooLong = (place, size) =>
      error(`${place}: expected a tail of up to 256 MiB, in bytes, got ${size}`);
    return expectResults(SHELF, [
      ['Shelf([Book("", 1), Book(b"", 1)], None, []).serialize()', refusal("Shelf.books[1].title")],
      ['Shelf([Book("", -1)], None, []).size_of()', refusal("Shelf.books[0].year")],
      ["Shelf([None], None, []).serialize()", refusal("Shelf.books[0]")],
      ["Shelf([], 3, []).serialize()", refusal("Shelf.map")],
      ["Shelf([], None, [0, 65536]).serialize()", refusal("Shelf.rows[1]")],
      ['Find("book", Book(None, 0)).serialize()', refusal("Find.value.title")],
      ...['"ab"', "None", "{1}", "iter([])", "range(2**26 + 1)"].map((b) => [
        `Bits(${b}).serialize()`,
        refusal("Bits.b"),
      ]),
      ['Bits(type("Liar", (list,), {"__len__": lambda _: 9})([1])).serialize()', refusal("Bits.b")],
      ["Wide([bytes(65536)] * 4097).serialize()", tooLong("Wide.w", 4097 * 65536)],
      ["Blob(bytes(2**28 + 1)).serialize()", tooLong("Blob.b", 2 ** 28 + 1)],
      [
        `Blob.deserialize(bytes.fromhex("${u32(0, 0, 2 ** 28 + 1)}") + bytes(2**28 + 1))`,
        tooLong("Blob", 2 ** 28 + 1),
      ],
    ]);
  });

  test.each([
    ["utf8", "", "\\0é ", "00c3a920"],
    ["ascii", "", "\\0a ", "006120"],
    ["latin1", "", "\\0é ", "00e920"],
    ["ebcdic", "", "\\0A ", "00c140"],
    ["windows1252", "", "\\0€\\x81", "008081"],
    ["utf16", "", "\\0😀", "00003dd800de"],
    ["utf16", "@endian(big)", "\\ufeffa", "feff0061"],
  ])(
    `%s %s keeps all text, and reads any bytes as TypeScript does (seed ${seed})`,
    async (encoding, order, text, content) => {
      const type = `string(..) ${encoding === "utf8" ? "" : `@encoding(${encoding})`} ${order}`;
      const schema = `record Lax { s: ${type}; } record Strict { s: ${type} @strict; }`;
      const mended = { utf8: "efbfbd", utf16: order ? "fffd" : "fdff" }[encoding];
      await expectResults(schema, [
        [`Strict("${text}").serialize()`, pointing(content)],
        [`${read("Strict", pointing(content))}.s == "${text}"`, true],
        ['Lax("\\ud800").serialize()', mended ? pointing(mended) : refusal("Lax.s")],
        ['Strict("\\ud800").serialize()', refusal("Strict.s")],
        ["Lax(1).serialize()", refusal("Lax.s")],
      ]);

      const random = new Random(seed);
      const edges = [
        0, 0x41, 0x80, 0x81, 0xa0, 0xbb, 0xbf, 0xc2, 0xd8, 0xdc, 0xed, 0xef, 0xf0, 0xff,
      ];
      const contents = random.many(300, 300, () =>
        hex(Uint8Array.from(random.many(0, 6, () => random.pick(edges)))),
      );
      const cases = contents.flatMap((data) =>
        ["Lax", "Strict"].map((name) => [name, pointing(data)]),
      );
      const layouts = layoutsOf(schema);
      const codecs = { Lax: codecFromLayout(layouts.Lax), Strict: codecFromLayout(layouts.Strict) };
      const verdict = ([name, data]) => {
        try {
          return codecs[name].deserialize(Buffer.from(data, "hex"));
        } catch (error) {
          expect(error.code).toBe("invalid-bytes");
          return "refused";
        }
      };
      const out = path.join(await project({ "schema.fixrec": schema }), "out");
      const outcomes = run(python, out, driver, cases);
      expect(outcomes.map((outcome) => outcome.value ?? outcome)).toEqual(cases.map(verdict));
    },
  );

  test("leaves a buffer untouched and free to close after an error", async () => {
    const out = path.join(await project({ "schema.fixrec": SHELF }), "out");
    const code = `import json, mmap, schema
errors = []
with mmap.mmap(-1, 12) as memory:
    memory[:] = before = bytes.fromhex("${u32(0, 1, 1)}")
    for attempt in schema.Text.deserialize, schema.Text("a").serialize_into:
        try:
            attempt(memory)
        except ValueError as error:
            errors.append(error)
    print(json.dumps([len(errors), memory[:] == before]))`;
    expect(run(python, out, code)).toEqual([2, true]);
  });

  test("gives way to the schema's names", () =>
    expectResults(
      `const _append = 1; record tail { s: string(..); } record Plain { size_of: u8; }
       record _Tail { size_of: tail; size_at: u8; _read_fixed: u8; tail: u8; }
       record R { t: _Tail; }`,
      [
        ["Plain(7).size_of", 7],
        ['hasattr(Plain, "size_at")', false],
        [
          'R(_Tail(size_of_=tail("a"), size_at_=1, _read_fixed_=2, tail=3)).serialize()',
          `${u32(0, 1)}010203${u32(1)}61`,
        ],
        [`${read("R", `${u32(0, 1)}010203${u32(1)}61`)}.t.size_of_.s`, "a"],
      ],
    ));

  test("shares one tail between modules", async () => {
    const folder = await project({
      "a.fixrec": "record A { s: string(..); }",
      "b.fixrec": 'import { A } from "./a.fixrec"; record B { s: string(..); a: A; }',
    });
    const code = `import json; from out.a import A; from out.b import B
data = B("x", A("y")).serialize()
print(json.dumps([data.hex(), B.deserialize(data).a.s]))`;
    expect(run(python, folder, code)).toEqual([`${u32(0, 1, 1, 1, 2)}7879`, "y"]);
  });

  test("takes the deepest nesting", () => {
    const value = `${"[".repeat(62)}7${"]".repeat(62)}`;
    const pointers = Array.from({ length: 61 }, (_, i) => u32(8 * (i + 1), 1)).join("");
    const data = pointing(`${pointers}07`, 1);
    return expectResults(`record R { a: ${"[".repeat(62)}u8${"; ..]".repeat(62)}; }`, [
      [`R(${value}).serialize()`, data],
      [`${read("R", data)}.a == ${value}`, true],
    ]);
  });
});
