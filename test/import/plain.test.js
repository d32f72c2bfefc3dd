// The fast path has to give the records, warnings and errors of the general path. It never sees a
// table whose header ends in a lone CR, because csv-parse reads all of that.
import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { codecFromLayout, linkLayout, writeWhole } from "../../dist/runtime/internal/values.js";
import { CutText } from "../../dist/tools/data/import/cut-text.js";
import { EncodedRecord } from "../../dist/tools/data/import/encoded-record.js";
import { importTable } from "../../dist/tools/data/import/table/index.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch } from "../support/project.js";
import { imported } from "./support.js";

const seed = 21;
const words = (text) => text.split(/\s+/);

const NUMBERS = words(`0 -0 1 7 007 -1 127 128 255 256 -128 -129 65504 65520 4294967295 4294967296
  1.5 1,5 -0.0 0.25 1.234 1,234 12.50 12.500 12.501 .5 5. -.5 - --1 +1 1e3 1.5e+07 1.2.3 1,234.5 $5
  5- (5) 99.99 100.00 nan -inf 9007199254740991 9007199254740992 9007199254740993 -9007199254740993
  9223372036854775807 9223372036854775808 -9223372036854775808 -1234567890123456789
  18446744073709551615 0.1234567890123456789 4503599627370497.5 0.00000000000000000000001`);
const DAYS = words(`2024-02-29 1970-01-01 1969-12-31 0001-01-01 9999-12-31 2262-04-11 2023-02-29
  1900-02-29 2024-04-31 0000-12-31 2024-13-01 2024-00-10 2024-01-00 2024-1-011 2024/03/25 03/04/2024
  25/03/2024 20240325 0000-00-00`);
const CLOCKS = words(`T00:00:00 T23:59:59Z T24:00:00 T12:60:00 T12:00:60 T12:30 T12:30:05.1
  T12:30:05.123Z T12:30:05.123000 T12:30:05.123456+01 T23:47:16.854775808 T00:30:05.5-05:30
  T12:30:05+0100 T12:30:05+24:00 T12:30:05. T12:30:05.Z T12:30:05z T12:30:05,5`);
const TIMES = DAYS.slice(1, 7).flatMap((day, i) =>
  CLOCKS.map((clock) => day + (i % 2 ? clock : clock.replace("T", " "))),
);
const TEXTS = [
  ...words(`a abcd abcde é éé ééé 日 € '=1 'a a* a"b a,b a;b a\\tb 5`),
  ...["a ", " a", "a\nb", "a\r\nb", "a\0"],
];
const CHOICES = words("true false TRUE t no 1 0 2 9 red Red green NA maybe");
const BLANKS = ["", " ", "\u00a0", "\\N", "NA", "NULL", "N/A", " 1 "];

const FIELDS = [
  ...words(
    "u8 i8 u24 u32 i48 i64 u64 i128 f16 f32 f64 decimal(4,2) decimal(18,3) decimal(38,20)",
  ).map((type) => [`v: ${type}`, NUMBERS]),
  ["v: i64 @number", NUMBERS],
  ["v: i64 @endian(big)", NUMBERS],
  ["v: u8 = 3", NUMBERS],
  ["v: u8? @null(255)", NUMBERS],
  ["v: decimal(6,2) @stored(u16)", NUMBERS],
  ["v: date", DAYS],
  ["v: date @stored(u16)", DAYS],
  ...words("timestamp timestamp(s) timestamp(us) timestamp(ns)").map((type) => [
    `v: ${type}`,
    TIMES,
  ]),
  ["v: timestamp(s) @stored(u32)", TIMES],
  ["v: string(4)", TEXTS],
  ["v: string(..)", TEXTS],
  ...words("@strict @pad(space) @pad('*') @encoding(latin1) @encoding(utf16)").map((attribute) => [
    `v: string(4) ${attribute}`,
    TEXTS,
  ]),
  ["v: bool", CHOICES],
  ["v: Colour", CHOICES],
  ["bits u8 { v: u3; other: u5 = 9; }", CHOICES],
  ["v: [string(1); ..2]", ['["a"]', '["ab"]', "[]", "["]],
].flatMap(([field, cells]) => [
  [field, cells],
  ...(/[@={]/.test(field) ? [] : [[`${field}?`, cells]]),
]);

const FLAGS = [
  {},
  {},
  { decimal: "comma" },
  { decimal: "point", keepEmptyRows: true },
  { nullWords: words("0 1.5 a red t 1970-01-01") },
  { epoch: "s", allowLoss: true, yearsFrom: 1950, dateOrder: "ymd" },
];

const layouts = layoutsOf(
  "enum Colour: u8 { red = 1; green = 2; }\n" +
    FIELDS.map(([field], i) => {
      const end = field.endsWith("}") ? "" : ";";
      return `record Row${i} { ${field}${end} note: string(..)?; }`;
    }).join("\n"),
  scratch(),
);

/** Imports in memory, and counts the records that came by the fast path. */
async function outcomeOf(layout, text, flags, counts = { fast: 0 }) {
  const root = linkLayout(layout);
  const { $write, size } = EncodedRecord.acceptedBy(codecFromLayout(layout));
  const cutText = new CutText(root);
  const [records, warnings] = [[], new Set()];
  const sink = {
    add(value) {
      records.push(Buffer.from(writeWhole($write, value, undefined, 0, size, "")).toString("hex"));
      if (value instanceof EncodedRecord) counts.fast++;
      else cutText.inspect(value);
    },
    warn: (warning) => warnings.add(warning),
  };
  const input = { name: "t", size: text.length, chunks: () => Readable.from([Buffer.from(text)]) };
  try {
    await importTable(input, root, flags, sink);
    return { records, warnings: [...warnings, ...cutText.warnings()] };
  } catch (error) {
    return error.message;
  }
}

async function expectSamePaths(layout, rows, { delimiter, lineEnd, flags }, counts) {
  const spell = ([text, isQuoted]) =>
    isQuoted || text.includes(delimiter) || /["\n]/.test(text)
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  // The second time round, the column has learnt its words and its decimal mark.
  const body = [...rows, ...rows].map((cells) => cells.map(spell).join(delimiter)).join(lineEnd);
  const [header, options] = [`note${delimiter}v`, { delimiter, ...flags }];
  const general = await outcomeOf(layout, `${header}\r${body}`, options);
  const fast = await outcomeOf(layout, `${header}\n${body}`, options, counts);
  expect(fast, JSON.stringify([body, flags])).toEqual(general);
}

test.each(FIELDS.map(([field, cells], i) => [field, cells, i]))(
  `both paths read awkward cells alike into %s, seed ${seed}`,
  async (field, cells, i) => {
    const values = [...cells, ...BLANKS];
    const cell = (texts) => fc.tuple(fc.constantFrom(...texts), fc.boolean());
    const note = cell(["", "x", " ", "NA"]);
    const trial = fc.record({
      before: fc.array(fc.tuple(note, cell(values)), { maxLength: 1 }),
      note,
      isQuoted: fc.boolean(),
      delimiter: fc.constantFrom(",", ";", "\t"),
      lineEnd: fc.constantFrom("\n", "\r\n"),
      flags: fc.constantFrom(...FLAGS),
    });
    const counts = { fast: 0 };
    const trials = fc.sample(trial, { seed: seed + i, numRuns: values.length });
    for (const [n, { before, note, isQuoted, ...form }] of trials.entries()) {
      const rows = [...before, [note, [values[n % values.length], isQuoted]]];
      await expectSamePaths(layouts[`Row${i}`], rows, form, counts);
    }
    if (!/utf16|\[/.test(field)) expect(counts.fast).toBeGreaterThan(0);
  },
);

test(`floats of up to 22 digits round as Number rounds them, seed ${seed}`, async () => {
  const digits = fc.tuple(fc.bigInt(0n, 10n ** 22n), fc.nat(8), fc.nat(22));
  const texts = fc.sample(digits, { seed, numRuns: 20_000 }).map(([integer, cut, places]) => {
    const text = `${integer / 10n ** BigInt(cut)}`.padStart(places + 1, "0");
    return places === 0 ? text : `${text.slice(0, -places)}.${text.slice(-places)}`;
  });
  // These lie half way between two floats, or next to such a place.
  for (let odd = 2n ** 53n + 1n; odd < 2n ** 53n + 200n; odd += 2n)
    texts.push(`${odd}`, `${odd}.00001`, `${odd - 1n}.99999`, `${odd / 2n}.5`, `-${odd * 64n}`);
  const { records } = await imported("record Row { v: f64; }", `v\n${texts.join("\n")}`, {
    decimal: "point",
  });
  expect(records.map(({ v }) => v)).toEqual(texts.map(Number));
});

test(`long integers and fine times are exact, seed ${seed}`, async () => {
  const counts = fc.sample(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), { seed, numRuns: 3000 });
  const lines = counts.map((count) => {
    const fraction = ((count % 1_000_000n) + 1_000_000n) % 1_000_000n;
    const time = new Date(Number((count - fraction) / 1_000_000n)).toISOString();
    return `${count},${time.replace("Z", `${fraction}`.padStart(6, "0"))}`;
  });
  const schema = "record Row { n: i64; t: timestamp(ns); }";
  const { records } = await imported(schema, `n,t\n${lines.join("\n")}`);
  expect(records).toEqual(counts.map((count) => ({ n: count, t: count })));
});

test("a word that quotes have made a value is still null without them", async () => {
  const schema = "record Row { id: u8; v: string(4)?; n: i16?; }";
  const text = 'id,v,n\n1,"NA",5\n2,NA,NA\n3,"-9",-9\n4,-9,-90';
  const { records } = await imported(schema, text, { nullWords: ["-9"] });
  expect(records.map(({ v, n }) => [v, n])).toEqual([
    ["NA", 5],
    [null, null],
    ["-9", null],
    [null, -90],
  ]);
});

test("rows of both paths keep their order, with nested records, defaults and tails", async () => {
  const schema = `record Inner { b: string(..); n: u16 = 7; }
    record Row { a: string(..); inner: Inner; c: string(2); }`;
  const rows = Array.from({ length: 5000 }, (_, i) => ({
    a: "a".repeat(i % 400),
    inner: { b: `${i}`, n: 7 },
    c: i % 97 < 3 ? "cut" : "ok",
  }));
  const lines = rows.map(({ a, inner, c }) => `${c},${inner.b},${a}`);
  const { records, warnings } = await imported(schema, `c,inner.b,a\n${lines.join("\n")}`);
  expect(records).toEqual(rows.map((row) => ({ ...row, c: row.c.slice(0, 2) })));
  expect(warnings).toEqual(["Row.c: cut 156 values to fit string(2)"]);
});
