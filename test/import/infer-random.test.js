// For random tables and JSON, infer, import and export give the same values back.
import path from "node:path";
import { expect, test } from "vitest";
import { jsonLines } from "../../dist/tools/data/export/json/lines.js";
import { importFile } from "../../dist/tools/data/import/index.js";
import { inferSchema } from "../../dist/tools/data/infer/index.js";
import { openStoredFile } from "../../dist/tools/data/stored-file.js";
import { storedSource } from "../../dist/tools/data/stored-source.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";

const HEADINGS = [
  "id",
  "price",
  "Home Team",
  "home_team",
  "終値",
  "",
  "2024",
  "class",
  'a"b',
  "x\ny",
];
const PIECES = ["a", "Zoë", "終", "😀", " ", ",", ";", "\t", '"', "\n", "0", "=", "-", "%"];
const digits = (random, count) => random.many(count, count, () => random.integer(0, 9)).join("");
const instant = (random) => new Date(random.integer(-2e12, 4e12)).toISOString();

/** Each kind draws a column's style, and gives a function that draws its cells. */
const KINDS = [
  (random, bits = BigInt(random.pick([3, 7, 15, 31, 63, 100]))) =>
    () =>
      `${random.bigint(random.pick([0n, -(2n ** bits)]), 2n ** bits)}`,
  (random, places = random.integer(1, 24)) =>
    () =>
      `${random.integer(-9999, 9999)}.${digits(random, places)}`,
  (random) => () => `${(random.fraction() - 0.5) * 10 ** random.integer(-30, 30)}`,
  (random) => () => digits(random, 5),
  (random) => () => random.pick(["true", "false"]),
  (random) => () => instant(random).slice(0, 10),
  (random, more = random.pick([0, 3, 6])) =>
    () =>
      instant(random).replace("Z", `${digits(random, more)}Z`),
  (random) => () => [8, 4, 4, 4, 12].map((count) => digits(random, count)).join("-"),
  (random) => () => random.pick(["buy", "Buy", "sell", "enum"]),
  (random, most = random.pick([2, 10, 60])) =>
    () =>
      `${random.many(0, most, () => random.pick(PIECES)).join("")}x`,
];

/** A column mostly keeps to one kind, but may hold nulls and strays. */
function randomColumn(random) {
  const [usual, stray] = [random.pick(KINDS)(random), random.pick(KINDS)(random)];
  const [nulls, strays] = [random.pick([0, 0.2]), random.pick([0, 0, 0.1])];
  return () => (random.chance(nulls) ? null : random.chance(strays) ? stray() : usual());
}

/** Spells a value so that equal numbers and equal times are equal text. Leading zeros count. */
function canonical(value) {
  if (value === null) return null;
  if (Array.isArray(value)) return value.map(canonical);
  if (typeof value === "object") return Object.values(value).map(canonical);
  const text = String(value);
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return `${text}T00:00:00Z`;
  if (/^[\d-]{10}T[\d:]{8}\.\d+Z$/.test(text)) return text.replace(/\.?0*Z$/, "Z");
  const number = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:e([-+]\d+))?$/.exec(text);
  if (!number) return text;
  const [, sign, whole, fraction = "", exponent = 0] = number;
  const kept = (whole + fraction).replace(/0+$/, "");
  return kept ? `${sign}${BigInt(kept)}e${whole.length - kept.length + Number(exponent)}` : "0";
}

function randomTable(random) {
  const columns = random.many(1, 12, () => randomColumn(random));
  const rows = random.many(1, 40, (id) => [`${id}`, ...columns.map((draw) => draw())]);
  const header = ["row", ...columns.map(() => random.pick(HEADINGS))];
  const delimiter = random.pick([",", ";", "\t", "|"]);
  const cell = (text) => (/[",;\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const lineEnd = random.pick(["\n", "\r\n"]);
  const lines = [[...header, "end"], ...rows.map((row) => (row.push("1"), row))];
  return { rows, text: lines.map((row) => row.map(cell).join(delimiter) + lineEnd).join("") };
}

function randomObjectMaker(random, depth) {
  const keys = new Set(random.many(1, 5, () => random.pick(HEADINGS) || "k"));
  const makers = [...keys].map((key) => [key, randomValueMaker(random, depth)]);
  return () => Object.fromEntries(makers.map(([key, make]) => [key, make()]));
}

function randomValueMaker(random, depth) {
  if (depth > 0 && random.chance(0.2)) return randomObjectMaker(random, depth - 1);
  if (depth > 0 && random.chance(0.2)) {
    const item = randomValueMaker(random, depth - 1);
    return () => (random.chance(0.1) ? null : random.many(0, 3, item));
  }
  const draw = randomColumn(random);
  const bare = (text) =>
    text === `${Number(text)}` || /^(true|false)$/.test(text) ? JSON.parse(text) : text;
  return random.chance(0.7) ? () => bare(draw()) : draw;
}

function randomJson(random) {
  const rows = random.many(1, 30, randomObjectMaker(random, 3));
  const lines = rows.map((row) => JSON.stringify(row));
  return { rows, text: random.chance(0.5) ? lines.join("\n") : `[${lines.join(",\n")}]` };
}

async function exportedLines(name) {
  const chunks = [];
  for await (const chunk of jsonLines(storedSource(openStoredFile(name))))
    chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks).toString().trim().split("\n");
}

const CASES = 60;

test.each([
  ["tables", randomTable],
  ["JSON", randomJson],
])("random %s come back", async (_, draw) => {
  for (let round = 0; round < CASES; round++) {
    const { rows, text } = draw(new Random(seed + round));
    const folder = scratch({ data: text });
    const [file, out] = ["data", "out.rec"].map((name) => path.join(folder, name));
    const { schema, options } = await inferSchema({ text: file });
    const layout = layoutsOf(schema).Data;
    await importFile({ ...options, out, layout, keys: [], lock: true, inputs: [file] });
    const back = (await exportedLines(out)).map((line) => JSON.parse(line));
    expect(canonical(back), `seed ${seed + round}\n${schema}`).toEqual(canonical(rows));
  }
});
