// CSV and JSON are written without the engine's help, so the engine is an independent judge of them.
import { codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { linkLayout } from "../../dist/runtime/layout/link.js";
import { csvRows } from "../../dist/tools/data/export/csv/rows.js";
import { jsonLines } from "../../dist/tools/data/export/json/lines.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch } from "../support/project.js";
import { Random } from "../support/random-source.js";

const layoutOf = (type) => layoutsOf(`record A { v: ${type}; }`, scratch()).A;

async function linesOf(format, layout, view) {
  const source = { name: "a", root: linkLayout(layout), batches: [{ view, firstIndex: 0 }] };
  const chunks = [];
  for await (const chunk of format(source)) chunks.push(chunk);
  return Buffer.concat(chunks).toString().split("\n").slice(0, -1);
}

/** Expects each value's text in both formats. JSON has it as `json` spells it. */
async function expectSpelling(type, values, spell, json = (value) => `"${spell(value)}"`) {
  const layout = layoutOf(type);
  const { size, $write } = codecFromLayout(layout);
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((v, i) => $write(view, i * size, { v }));
  expect(await linesOf(csvRows, layout, view)).toEqual(["v", ...values.map((v) => spell(v))]);
  expect(await linesOf(jsonLines, layout, view)).toEqual(values.map((v) => `{"v":${json(v)}}`));
}

const draw = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function neighbours(value) {
  const bits = new BigInt64Array(Float64Array.of(value).buffer)[0];
  return [...new Float64Array(BigInt64Array.of(bits - 1n, bits, bits + 1n).buffer)];
}

const anyFloat = (random) =>
  (1 + random.fraction() + random.fraction() / 2 ** 32) *
  2 ** random.integer(-24, 54) *
  random.pick([1, -1]);

test.each([
  ["of any bits", (random) => [...new Float64Array(random.bytes(80_000).buffer)]],
  ["of everyday sizes", (random) => draw(50_000, () => anyFloat(random))],
  ["of 24 bits, which meet ties", (random) => draw(30_000, () => Math.fround(anyFloat(random)))],
  [
    "of few digits, and their neighbours",
    (random) => draw(10_000, (i) => neighbours(+anyFloat(random).toPrecision(1 + (i % 17)))).flat(),
  ],
  ["beside powers of two", () => draw(200, (i) => neighbours(2 ** (i - 100))).flat()],
  ["beside powers of ten", () => draw(60, (i) => neighbours(Number(`1e${i - 30}`))).flat()],
])("floats %s have the engine's shortest digits", async (name, make) => {
  await expectSpelling("f64", make(new Random(name)).filter(Number.isFinite), String, String);
});

test.each([
  ["i8", 8n],
  ["u32", 32n],
  ["i48 @endian(big)", 48n],
  ["u64", 64n],
  ["i64", 64n],
  ["i64 @endian(big)", 64n],
  ["i128", 128n],
])("integers of %s keep every digit", async (type, bits) => {
  const random = new Random(type);
  const min = type[0] === "i" ? -(2n ** (bits - 1n)) : 0n;
  const max = min + 2n ** bits - 1n;
  const round = draw(20, (i) => 10n ** BigInt(i)).flatMap((n) => [n - 1n, n, -n, 1n - n, -1n - n]);
  const values = [...draw(2000, () => random.bigint(min, max)), ...round].filter(
    (value) => value >= min && value <= max,
  );
  if (bits < 64n) await expectSpelling(type, values.map(Number), String, String);
  else await expectSpelling(type, values, String);
});

test.each([
  [4, 4],
  [9, 2],
  [18, 0],
  [18, 9],
  [18, 17],
  [38, 30],
])("decimal(%i, %i) has all its places", async (precision, scale) => {
  const random = new Random(`${precision} ${scale}`);
  const max = 10n ** BigInt(precision) - 1n;
  const values = draw(2000, () => {
    const units = random.bigint(-max, max);
    const digits = `${units < 0n ? -units : units}`.padStart(scale + 1, "0");
    const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    return units < 0n ? `-${text}` : text;
  });
  await expectSpelling(`decimal(${precision}, ${scale})`, values, String);
});

test("dates and times are those of Date", async () => {
  const random = new Random("times");
  const [first, last] = ["0001-01-01T00:00:00Z", "9999-12-31T23:59:59.999Z"].map(Date.parse);
  const times = draw(5000, () => new Date(Number(random.bigint(BigInt(first), BigInt(last)))));
  const days = times.map((time) => time.toISOString().slice(0, 10));
  await expectSpelling("date", days, String);
  await expectSpelling("timestamp", times, (time) => time.toISOString());
  for (const [unit, places, most] of [
    ["us", 3, 6n * 10n ** 16n],
    ["ns", 6, 2n ** 63n - 1n],
  ]) {
    const perMs = 10n ** BigInt(places);
    const counts = draw(2000, () => random.bigint(-most, most));
    await expectSpelling(`timestamp(${unit})`, counts, (count) => {
      const rest = ((count % perMs) + perMs) % perMs;
      const time = new Date(Number((count - rest) / perMs)).toISOString();
      return time.replace("Z", `${`${rest}`.padStart(places, "0")}Z`);
    });
  }
});

test("a string is quoted and kept from being a formula by the same rules in any script", async () => {
  const random = new Random("strings");
  const characters = [..."aN \\'=+-@\t\",;|\x7f\x85\xa0é\u1680\u2003\u2028\u3000\ufeff語😀"];
  const values = draw(10_000, () => random.many(0, 3, () => random.pick(characters)).join(""));
  const cellOf = (value) => {
    const text = /^'*[-=+@\t]/.test(value) ? `'${value}` : value;
    const isBare = text === text.trim() && !["", "\\N"].includes(text);
    return isBare && !/[",;|\t\x7f\x85]/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
  };
  await expectSpelling("string(12)", values, cellOf, JSON.stringify);
});

test.each([
  ["date", (view) => view.setInt32(0, 2_932_897, true), "a day in the years 0001 to 9999"],
  ["timestamp", (view) => view.setBigInt64(0, 253_402_300_800_000n, true), "a time in the years"],
  ["timestamp(us)", (view) => view.setBigInt64(0, -(2n ** 62n), true), "a time in the years"],
  ["decimal(4, 2)", (view) => view.setInt32(0, -10_000, true), "up to 4 digits"],
  ["string(4) @strict", (view) => view.setUint32(0, 0xeda08000), "UTF-8"],
])("bytes that are no %s are refused", async (type, spoil, expected) => {
  const layout = layoutOf(type);
  const view = new DataView(new ArrayBuffer(layout.size));
  spoil(view);
  for (const format of [csvRows, jsonLines])
    await expect(linesOf(format, layout, view)).rejects.toThrow(expected);
});

test.each(["[bit; 128_000_000]", "[[bit; 8000]; 16_000]"])(
  "a record of %s is too long for a line",
  async (type) => {
    const layout = layoutOf(type);
    const view = new DataView(new ArrayBuffer(layout.size));
    await expect(linesOf(csvRows, layout, view)).rejects.toThrow(
      "a: record 0 is too long for one line of CSV",
    );
    await expect(linesOf(jsonLines, layout, view)).rejects.toThrow("one line of JSON");
  },
);
