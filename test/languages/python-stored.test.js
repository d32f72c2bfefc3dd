// These cases hold time units, stored forms, sentinels and encodings to bytes worked out by hand.
import { test } from "vitest";
import { describeWithTool } from "../support/tools.js";
import { pythonsWithNumpy, refusal, resultsIn } from "./python/support.js";

const utc = (text) => `datetime.fromisoformat("${text}+00:00")`;
const decimal = (text) => `Decimal("${text}")`;
const DIGITS = "9".repeat(28) + ".0123456789";
const DIGITS_HEX = (-BigInt(DIGITS.replace(".", "")) + 2n ** 128n).toString(16);

/** `both` are written and read, `writes` and `reads` go one way, and the rest are refused. */
const FIELDS = {
  u128: { both: { "2**127 + 1": `01${"00".repeat(14)}80` }, badValues: ["2**128", "-1", "1.0"] },
  "i128 @endian(big)": { both: { "-2": `${"ff".repeat(15)}fe` }, badValues: ["2**127"] },
  f16: {
    both: { "-2.0": "00c0", "2.0**-24": "0100" },
    writes: { 65519.9: "ff7b", "1 + 2**-11": "003c", "1 + 2**-11 + 2**-50": "013c" },
    badValues: ["65520", "-65520.0", '"1"'],
  },
  "[f16; 2] @typed @endian(big)": { both: { "[1.0, 0.5]": "3c003800" } },
  "decimal(38, 10) @endian(big)": {
    both: { [decimal(`-${DIGITS}`)]: DIGITS_HEX },
    badValues: [decimal("1E28"), decimal(`${DIGITS}1`)],
    badBytes: [`7f${"ff".repeat(15)}`],
  },
  "decimal(6, 2) @stored(u16)": {
    both: { [decimal("655.35")]: "ffff" },
    badValues: [decimal("655.36"), decimal("-0.01")],
  },
  "decimal(2, 0) @stored(u24)": { both: { [decimal("99")]: "630000" }, badBytes: ["640000"] },
  "decimal(4, 1) @stored(comp3)": {
    both: { [decimal("-123.4")]: "01234d", [decimal("0.0")]: "00000c" },
    writes: { [decimal("-0")]: "00000c" },
    reads: { [decimal("0.7")]: "00007f", [decimal("0.0")]: "00000d" },
    badValues: [decimal("1000"), decimal("0.01"), "1"],
    badBytes: ["10000c", "000a0c", "00001a", "00001e", "000011"],
  },
  "date @stored(u8)": {
    both: { "date(1970, 9, 13)": "ff" },
    badValues: ["date(1970, 9, 14)", "date(1969, 12, 31)"],
  },
  "date @stored(i128)": { badBytes: [`${"00".repeat(15)}40`] },
  "timestamp(s)": {
    writes: { [utc("1969-12-31T23:59:59.999999")]: "ff".repeat(8) },
    badBytes: ["0000000000010000"],
  },
  "timestamp(s) @stored(u32)": {
    both: { [utc("2106-02-07T06:28:15")]: "ffffffff" },
    badValues: [utc("2106-02-07T06:28:16"), utc("1969-12-31T23:59:59.500")],
  },
  "timestamp(us) @endian(big)": {
    both: {
      [utc("1969-12-31T23:59:59.999999")]: "ff".repeat(8),
      [utc("9999-12-31T23:59:59.999999")]: "0384440ccc735fff",
    },
    badValues: ["datetime(2020, 1, 1)", "1"],
    badBytes: ["0384440ccc736000"],
  },
  "timestamp(ns)": {
    both: { "-(2**63)": "0000000000000080" },
    badValues: ["2**63", "1.0", utc("2020-01-01T00:00")],
  },
  "timestamp(ns) @stored(i128)": {
    both: { "2**64": `${"00".repeat(8)}01${"00".repeat(7)}` },
    badValues: ["253402300800 * 10**9"],
    badBytes: [`${"00".repeat(9)}01${"00".repeat(6)}`],
  },
  "i16? @null(-2)": { both: { None: "feff", 0: "0000" }, badValues: ["-2", "2**15"] },
  "u24? @null(44) @endian(big)": { both: { None: "00002c", 1: "000001" }, badValues: ["44"] },
  "Side? @null(9)": { both: { None: "09", "Side.buy": "00" }, badValues: ["9"], badBytes: ["08"] },
  "date? @null(0x7fffffff)": { both: { None: "ffffff7f" }, badBytes: ["feffff7f"] },
  "timestamp(s)? @stored(u8) @null(0)": { badValues: [utc("1970-01-01T00:00:00.500")] },
  "f32? @null(0)": { both: { None: "00000000", "-0.0": "00000080" }, badValues: ["0", "1e-60"] },
  "f16? @null(nan)": {
    both: { None: "007e", 'float("inf")': "007c" },
    reads: { None: "01fc" },
    badValues: ['float("nan")', '-float("nan")', '"1"'],
  },
  "[u8?; ..3] @null(255)": { both: { "[None, 1]": "02ff0100" } },
  "string(6) @encoding(utf16) @endian(big)": {
    both: { '"Ā😀"': "0100d83dde00", '"Āa"': "010000610000" },
    writes: { '"ab😀"': "006100620000", '"\\ud800a"': "fffd00610000" },
    reads: { '"\\ufffda\\ufffd"': "d8000061d800", '"a"': "006100000062" },
    badValues: ['"abc\\0"', "None"],
  },
  "string(4) @encoding(utf16) @pad(space) @strict": {
    both: { '"\\u2020"': "20202000", '"\\ufffd"': "fdff2000" },
    reads: { '""': "000000d8" },
    badValues: ['"abc"', '"a "', '"\\udc00"'],
    badBytes: ["00d86100"],
  },
  "string(6) @encoding(windows1252)": {
    both: { '"€\\x81\\x8d\\x8f\\x90\\x9d"': "80818d8f909d" },
    writes: { '"Ÿabcdef"': "9f6162636465" },
    badValues: ['"\\x80"', '"\\x81\\udc81"', '"abcdefΩ"', '"\\0"'],
  },
  "string(2) @encoding(windows1252) @pad(0x80) @strict": {
    both: { '"a"': "6180" },
    badValues: ['"a€"', '"abc"'],
  },
  "string(3) @encoding(ebcdic) @pad(space)": { both: { '"A["': "c1ba40" }, badValues: ['"€"'] },
  "string(3) @pad(0x2c) @strict": { both: { '"a "': "61202c" }, badValues: ['"a,"'] },
};

describeWithTool(["python3"], "Python's stored forms", (python) => {
  const expectResults = resultsIn(python);

  test("have their bytes, and refuse bad values and bad bytes by the field's path", () => {
    const records = Object.keys(FIELDS).map((type, i) => `record R${i} { f: ${type}; }`);
    const cases = Object.values(FIELDS).flatMap((field, i) => {
      const { both = {}, writes = {}, reads = {}, badValues = [], badBytes = [] } = field;
      const reading = (hex) => `R${i}.deserialize(bytes.fromhex("${hex}")).f`;
      return [
        ...[both, writes]
          .flatMap(Object.entries)
          .map(([value, hex]) => [`R${i}(${value}).serialize()`, hex]),
        ...[both, reads]
          .flatMap(Object.entries)
          .map(([value, hex]) => [`repr(${reading(hex)}) == repr(${value})`, true]),
        ...badValues.flatMap((value) => [
          [`R${i}(${value}).serialize()`, refusal(`R${i}.f`)],
          [`R${i}(${value}).serialize_into(bytearray(16))`, refusal(`R${i}.f`)],
        ]),
        ...badBytes.map((hex) => [reading(hex), refusal(`R${i}.f`)]),
      ];
    });
    return expectResults(`enum Side : u8 { buy } ${records.join("\n")}`, [
      ['setattr(getcontext(), "prec", 1)', null],
      ...cases,
    ]);
  });

  test("say what a narrow integer holds, and which number means None", () =>
    expectResults("record R { a: decimal(6, 3) @stored(i8); b: [i8?; 2] @null(-1); }", [
      [
        'R(Decimal("0.128"), [0, 0]).serialize()',
        "ValueError: R.a: expected a Decimal from -0.128 to 0.127, got 0.128",
      ],
      [
        "R(Decimal(0), [0, -1]).serialize()",
        "ValueError: R.b[1]: this value would be stored as -1, which means None here",
      ],
    ]));

  test("place wide bits and the arms of an aligned union", () =>
    expectResults(
      `record B @endian(big) { bits u24 @msbFirst { a: u4; b: i20; } bits u40 { c: u8; d: u32; } }
       union U : u32 @aligned { small: u8 = 70000; large: f64; }`,
      [
        ["B(1, -2, 3, 4).serialize()", "1ffffe0000000403"],
        ['B.deserialize(bytes.fromhex("1ffffe0000000403")) == B(1, -2, 3, 4)', true],
        ["B(1, 2**19, 3, 4).serialize()", refusal("B.b")],
        ['U("small", 7).serialize()', "70110100000000000700000000000000"],
        ['U.deserialize(bytes.fromhex("70110100ffffffff07ffffffffffffff")).value', 7],
      ],
    ));

  test("leave a schema the names of their helpers", () =>
    expectResults(
      `const _not_null = 1; const _not_null_ = 2; record _bad_null { a: u8? @null(0); }`,
      [
        ["[_not_null, _not_null_]", [1, 2]],
        ["_bad_null(3).serialize()", "03"],
        ["_bad_null(0).serialize()", refusal("_bad_null.a")],
      ],
    ));
});

describeWithTool(pythonsWithNumpy(), "Python's stored forms in NumPy", (python) => {
  test("are read through DTYPE", () => {
    const value = `R(1.5, 1, ${utc("1970-01-01T00:00:02")}, None, "a", Decimal(-3))`;
    return resultsIn(python)(
      `record R { half: f16 @endian(big); ns: timestamp(ns); s: timestamp(s) @stored(u32);
         depth: i16? @null(-9); name: string(2) @encoding(utf16); n: decimal(1, 0) @stored(comp3); }
       record Wide { a: u128; }`,
      [
        [
          `[str(f) for f in __import__("numpy").frombuffer(${value}.serialize(), R.DTYPE)[0]]`,
          ["1.5", "1970-01-01T00:00:00.000000001", "2", "-9", "b'\\x61\\x00'", "b'\\x3D'"],
        ],
        ["Wide.DTYPE", null],
      ],
    );
  });
});
