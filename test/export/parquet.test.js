import { DuckDBInstance } from "@duckdb/node-api";
import { codecFromLayout } from "fixrec";
import fs from "node:fs";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { parquetFile } from "../../dist/tools/data/export/parquet/file.js";
import { openStoredFile } from "../../dist/tools/data/stored-file.js";
import { storedSource } from "../../dist/tools/data/stored-source.js";
import { layoutsOf } from "../support/layouts.js";
import { fixrec, scratch, seed, write } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { decimalText, randomValue, typedArrayFor } from "../support/random-value.js";
import { table, writeRecords } from "./tables.js";

const database = await DuckDBInstance.create(":memory:", {
  autoinstall_known_extensions: "false",
  autoload_known_extensions: "false",
});
const connection = await database.connect();
afterAll(() => database.closeSync());

const query = async (sql) => (await connection.runAndReadAll(sql)).getRows();
const countWhere = async (file, filter) =>
  Number((await query(`SELECT count(*) FROM ${file} WHERE ${filter}`))[0][0]);

/** The path of the exported file, as SQL text. */
function exported(schema, rows) {
  const { cwd, run } = table(schema, rows);
  expect(run("--out", "rows.parquet").status).toBe(0);
  return `'${path.join(cwd, "rows.parquet")}'`;
}

/** DuckDB drops a time's nanoseconds, and takes the greatest count and its negative for infinite. */
const microsInDuckDb = (nanos) =>
  [nanos, -nanos].includes(2n ** 63n - 1n) ? nanos : nanos / 1000n;

/** What DuckDB found, as the codec would decode it. */
function decoded(found, type, types) {
  if (found === null) return null;
  const definition = types[type.key];
  switch (type.kind) {
    case "optional":
      return decoded(found, type.value, types);
    case "record":
      return Object.fromEntries(
        definition.fields.map(({ name, type }) => [
          name,
          decoded(found.entries[name], type, types),
        ]),
      );
    case "union": {
      const { kind, value } = found.entries;
      const others = Object.entries(value?.entries ?? {}).filter(([name]) => name !== kind);
      expect(others.filter(([, held]) => held !== null)).toEqual([]);
      const arm = definition.arms.find(({ name }) => name === kind);
      return arm.type ? { kind, value: decoded(value.entries[kind], arm.type, types) } : { kind };
    }
    case "array":
    case "list":
    case "tailList": {
      const items = found.items.map((item) => decoded(item, type.element, types));
      return type.typed ? typedArrayFor(type.element).from(items) : items;
    }
    case "integer":
      return type.bits >= 64 && !type.number ? BigInt(found) : Number(found);
    case "enum":
      return /^-?\d/.test(found) ? Number(found) : found;
    case "bytes":
    case "tailBytes":
      return new Uint8Array(found.bytes);
    case "decimal":
      return decimalText(found.value, found.scale);
    case "timestamp":
      if (type.unit === "ns")
        return expect.toSatisfy((time) => microsInDuckDb(time) === found.micros);
      return type.unit === "us" ? found.micros : new Date(Number(found.micros / 1000n));
    case "date":
      return new Date(found.days * 86_400_000).toISOString().slice(0, 10);
    case "uuid":
      return String(found);
    default:
      return found;
  }
}

/** DuckDB's Node.js client drops a string's leading U+FEFF as it decodes it. */
function withoutMarks(value) {
  if (typeof value === "string") return value.replace(/^\ufeff/, "");
  if (Array.isArray(value)) return value.map(withoutMarks);
  if (!value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, held]) => [key, withoutMarks(held)]));
}

const UUID = "f1234567-89ab-cdef-0123-456789abcdef";
/** A field's type and value, then DuckDB's type and its SQL for that value. */
const COLUMNS = [
  ["bool", true, "BOOLEAN", "true"],
  ["u8", 255, "UTINYINT", "255"],
  ["i8", -128, "TINYINT", "-128"],
  ["u16", 65535, "USMALLINT", "65535"],
  ["i24", -8388608, "INTEGER", "-8388608"],
  ["u32", 4294967295, "UINTEGER", "4294967295"],
  ["i48", -(2 ** 47), "BIGINT", "-140737488355328"],
  ["u64", 2n ** 64n - 1n, "UBIGINT", "18446744073709551615"],
  ["i64", -(2n ** 63n), "BIGINT", "-9223372036854775808"],
  ["f32", NaN, "FLOAT", "'NaN'"],
  ["f64", -Infinity, "DOUBLE", "'-Infinity'"],
  ["decimal(9, 2)", "-0.05", "DECIMAL(9,2)", "-0.05"],
  ["decimal(18, 0)", "999999999999999999", "DECIMAL(18,0)", "999999999999999999"],
  ["string(8)", "=日本", "VARCHAR", "'=日本'"],
  ["bytes(2)", Uint8Array.of(0, 255), "BLOB", "'\\x00\\xFF'"],
  ["uuid", UUID, "UUID", `'${UUID}'`],
  ["date", "1969-12-31", "DATE", "'1969-12-31'"],
  ["timestamp", new Date(-1), "TIMESTAMP WITH TIME ZONE", "'1969-12-31 23:59:59.999+00'"],
  ["Side", "buy", "VARCHAR", "'buy'"],
  ["u8?", null, "UTINYINT", "NULL"],
  ["[i8?; ..3]", [1, null], "TINYINT[]", "[1, NULL]"],
  ["P", { x: 1 }, "STRUCT(x TINYINT)", "{x: 1}"],
  [
    "U",
    { kind: "n", value: 1 },
    'STRUCT(kind VARCHAR, "value" STRUCT(n TINYINT, kind TINYINT))',
    "{kind: 'n', value: {n: 1, kind: NULL}}",
  ],
];

test("every type has its logical type, and a filter finds its value", async () => {
  const schema = `enum Side : u8 { buy = 1 } record P { x: i8; }
    union U : u8 { n: i8 = 1; kind: i8 = 2; stop = 3; }
    record Row { ${COLUMNS.map(([type], i) => `c${i}: ${type};`).join(" ")} }`;
  const file = exported(schema, [
    Object.fromEntries(COLUMNS.map(([, value], i) => [`c${i}`, value])),
  ]);
  const described = await query(`DESCRIBE FROM ${file}`);
  expect(described.map(([, type]) => type)).toEqual(COLUMNS.map(([, , type]) => type));
  for (const [i, [name, , type, sql]] of COLUMNS.entries()) {
    const filter = `c${i} IS NOT DISTINCT FROM CAST(${sql} AS ${type})`;
    expect(await countWhere(file, filter), name).toBe(1);
  }
});

const DRAWS = [0, 1, 2].flatMap((n) => [false, true].map((tails) => [seed + n, tails]));

test.each(DRAWS)("random schemas read back (seed %i, tails %s)", async (seed, tails) => {
  const schema = printSchema(randomSchema(seed, undefined, { tails }));
  const random = new Random(seed);
  for (const layout of Object.values(layoutsOf(schema, scratch()))) {
    // These reach times that Parquet refuses, which a test below covers.
    if (/"unit":"ns","stored":\{"bits":(128|64,"signed":false)/.test(JSON.stringify(layout)))
      continue;
    const rows = random.many(40, 40, () => randomValue(layout, random));
    const file = path.join(scratch(), "rows");
    writeRecords(file, codecFromLayout(layout), rows);
    await fs.promises.writeFile(`${file}.parquet`, parquetFile(storedSource(openStoredFile(file))));
    const found = await query(`SELECT whole_row FROM '${file}.parquet' whole_row`);
    const type = { kind: layout.types[layout.name].kind, key: layout.name };
    expect(
      found.map(([row]) => decoded(row, type, layout.types)),
      layout.name,
    ).toEqual(withoutMarks(rows));
  }
});

test.each([
  ["string(..)", "x".repeat(1024 * 1024), [8, 1]],
  ["[u8; ..]", Array(300_000).fill(1), [5, 4]],
])("the content of a %s ends a row group", async (type, a, rowCounts) => {
  const file = exported(`record Row { a: ${type}; }`, Array(9).fill({ a }));
  const groups = await query(`SELECT row_group_num_rows FROM parquet_metadata(${file})`);
  expect(groups.flat().map(Number)).toEqual(rowCounts);
  expect(await countWhere(file, `len(a) = ${a.length}`)).toBe(9);
});

test("a long value is not kept as a group's bound", async () => {
  const file = exported("record Row { id: u8; a: string(..); }", [
    { id: 1, a: "x".repeat(20_000) },
  ]);
  const bounds = await query(`SELECT stats_max_value FROM parquet_metadata(${file})`);
  expect(bounds.flat()).toEqual(["1", null]);
});

test("−0 and NaN survive among repeated floats, and filters count NaN", async () => {
  const values = Array.from({ length: 100 }, (_, i) => [0, -0, 1, NaN][i % 4]);
  const file = exported(
    "record P { y: f32; } record Row { x: f64; p: P?; list: [f64; 1]; }",
    values.map((x) => ({ x, p: { y: x }, list: [x] })),
  );
  for (const column of ["x", "p.y", "list[1]"]) {
    expect((await query(`SELECT ${column} FROM ${file}`)).flat(), column).toEqual(values);
    expect(await countWhere(file, `${column} = 'NaN'`), column).toBe(25);
    expect(await countWhere(file, `${column} < 5`), column).toBe(75);
  }
});

const LONG = "x".repeat(15);
/** A field's type, two rising values, and their SQL if it is not their text. */
const ORDERS = [
  ["u32", [1, 2 ** 32 - 1]],
  ["u64", [1n, 2n ** 64n - 1n]],
  ["i8", [-128, 127]],
  ["f32", [-0.5, 0]],
  ["decimal(9, 2)", ["-10.00", "9.00"]],
  ["decimal(18, 18)", ["-0.999999999999999999", "0.000000000000000001"]],
  ["decimal(38, 0)", [`-${"9".repeat(38)}`, "1"]],
  ["f16", [-0.5, 65504]],
  ["date", ["0001-01-01", "9999-12-31"]],
  ["uuid", [UUID.replace("f", "0"), UUID]],
  ["string(4)", ["\uFFFD", "😀"]],
  ["string(24)", [`${LONG}éa`, `${LONG}😀b`]],
  ["bytes(1)", [Uint8Array.of(1), Uint8Array.of(255)], ["\\x01", "\\xFF"]],
];

test("statistics bound each column in its own order", async () => {
  const file = exported(
    `record Row { ${ORDERS.map(([type], i) => `c${i}: ${type};`).join(" ")} }`,
    [1, 0].map((row) => Object.fromEntries(ORDERS.map(([, values], i) => [`c${i}`, values[row]]))),
  );
  const bounded = `SELECT count(stats_max_value) FROM parquet_metadata(${file})`;
  expect(await query(bounded)).toEqual([[BigInt(ORDERS.length)]]);
  for (const [i, [type, values, [low, high] = values]] of ORDERS.entries()) {
    for (const filter of [`= '${low}'`, `= '${high}'`, `> '${low}'`, `< '${high}'`]) {
      expect(await countWhere(file, `c${i} ${filter}`), `${type} ${filter}`).toBe(1);
    }
  }
});

test("a leading U+FEFF is kept", async () => {
  const file = exported("record Row { s: string(4); }", [{ s: "\ufeffa" }]);
  expect(await query(`SELECT hex(s) FROM ${file}`)).toEqual([["EFBBBF61"]]);
});

test("a long file has several row groups, and an empty one has its columns", async () => {
  const schema = "record Row { n: u32; }";
  const file = exported(
    schema,
    Array.from({ length: 150_000 }, (_, n) => ({ n })),
  );
  expect(await query(`SELECT row_group_num_rows FROM parquet_metadata(${file})`)).toEqual([
    [131_072n],
    [18_928n],
  ]);
  expect(await query(`SELECT sum(n) FROM ${file}`)).toEqual([[75_000n * 149_999n]]);
  expect(await query(`SELECT count(n) FROM ${exported(schema, [])}`)).toEqual([[0n]]);
});

test("Parquet goes down a pipe, but not to a terminal", () => {
  const { cwd } = table("record Row { n: u8; }", [{ n: 1 }]);
  const args = ["export", "rows.rec", "--format", "parquet"];
  expect(fixrec(args, { cwd }).stdout).toMatch(/^PAR1.*PAR1$/s);
  write(cwd, "tty.cjs", "process.stdout.isTTY = true;");
  const env = { ...process.env, NODE_OPTIONS: "--require ./tty.cjs" };
  expect(fixrec(args, { cwd, env })).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("give --out"),
  });
});

test("wide numbers, halves and finer times keep their values", async () => {
  const file = exported(
    "record Row { a: i128; b: f16; c: decimal(38, 10); s: timestamp(s); us: timestamp(us); ns: timestamp(ns); n: u8? @null(0); }",
    [
      {
        a: -(2n ** 127n),
        b: 0.5,
        c: `-${"9".repeat(28)}.0000000001`,
        s: new Date(1000),
        us: -1n,
        ns: 1711377005123456789n,
        n: null,
      },
    ],
  );
  expect(
    await query(
      `SELECT a, typeof(b), b, c::VARCHAR, epoch_us(s), epoch_us(us), epoch_us(ns), n FROM ${file}`,
    ),
  ).toEqual([
    [
      `${-(2n ** 127n)}`,
      "FLOAT",
      0.5,
      `-${"9".repeat(28)}.0000000001`,
      1000000n,
      -1n,
      1711377005123456n,
      null,
    ],
  ]);
  // DuckDB drops the last three places, so the count is looked for among the file's bytes.
  const count = Buffer.alloc(8);
  count.writeBigInt64LE(1711377005123456789n);
  expect(fs.readFileSync(file.slice(1, -1)).includes(count)).toBe(true);
});

test("a time past Parquet's nanoseconds is refused", () => {
  const { cwd, run } = table("record Row { at: timestamp(ns) @stored(u64); }", [
    { at: 0n },
    { at: 2n ** 63n },
  ]);
  const { status, stderr } = run("--out", "rows.parquet");
  expect(stderr).toMatch(/Row\.at.*Parquet's nanoseconds.*in record 1/);
  expect([status, fs.existsSync(path.join(cwd, "rows.parquet"))]).toEqual([1, false]);
});

test("--uuid string writes text, at any depth", async () => {
  const { cwd, run } = table("record Row { id: uuid; more: [uuid?; 2]; }", [
    { id: UUID, more: [null, UUID] },
  ]);
  expect(run("--out", "rows.parquet", "--uuid", "string").status).toBe(0);
  expect(
    await query(`SELECT typeof(id), id, typeof(more), more[2] FROM '${cwd}/rows.parquet'`),
  ).toEqual([["VARCHAR", UUID, "VARCHAR[]", UUID]]);
});

test("fields and arms that differ only in case get a warning", () => {
  const { run } = table(
    `union U : u8 { a: u8 = 1; A: u8 = 2; stop = 3; STOP = 4; } record P { T: u8; }
    record Row { t: u8; T: u8; u: U; p: P; }`,
    [],
  );
  const { status, stderr } = run("--out", "rows.parquet");
  expect(status).toBe(0);
  expect(stderr.match(/warning: .* differ only in case/g)).toEqual([
    "warning: Row.t and Row.T differ only in case",
    "warning: U.a and U.A differ only in case",
  ]);
  expect(run("--out", "rows.csv").stderr).not.toContain("warning");
});

/** Exports bare records over a file that holds "before". */
function exportRaw(schema, bytes) {
  const cwd = scratch({ "row.fixrec": schema, "rows.parquet": "before" });
  fs.writeFileSync(path.join(cwd, "rows.bin"), bytes);
  const flags = ["--raw", "--schema", "row.fixrec", "--record", "Row", "--out", "rows.parquet"];
  const { status, stderr } = fixrec(["export", "rows.bin", ...flags], { cwd });
  const file = path.join(cwd, "rows.parquet");
  return { status, stderr, file: `'${file}'`, isKept: fs.readFileSync(file, "utf8") === "before" };
}

const fieldsOf = (count, field) => Array.from({ length: count }, (_, i) => field(i)).join(" ");

test("a record of 1,000 fields has thousands of rows in a group", async () => {
  const bytes = Uint8Array.from({ length: 7_000_000 }, (_, i) => i % 251);
  const { file } = exportRaw(`record Row { ${fieldsOf(1000, (i) => `c${i}: u8;`)} }`, bytes);
  const groups = `SELECT row_group_num_rows FROM parquet_metadata(${file}) WHERE column_id = 0`;
  const rowCounts = (await query(groups)).flat();
  expect(rowCounts).toHaveLength(2);
  expect(rowCounts[0]).toBeGreaterThan(6000n);
  expect((await query(`SELECT c999 FROM ${file}`)).flat()).toEqual(
    Array.from({ length: 7000 }, (_, row) => bytes[1000 * row + 999]),
  );
});

test.each([
  [
    "values",
    "record Row { seen: [bit; 128_000_000]; }",
    16_000_000,
    /Row\.seen.*up to 67108864 values.*in record 0/,
  ],
  [
    "columns",
    `union A : u16 { ${fieldsOf(400, (i) => `a${i}: u8 = ${i};`)} }
    union Row : u16 { ${fieldsOf(400, (i) => `a${i}: A = ${i};`)} }`,
    5,
    /Row is too large for Parquet.*100000 columns/,
  ],
])("a record with too many %s is refused", (_, schema, size, message) => {
  const result = exportRaw(schema, new Uint8Array(size));
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(message), isKept: true });
});

test.each([
  ["date", "a1c02c00", "a day in the years"],
  ["decimal(2, 0)", "64000000", "up to 2 digits"],
  ["decimal(18, 0)", "000064a7b3b6e00d", "up to 18 digits"],
  ["timestamp", "00dc1fd277e60000", "a time in the years"],
  ["u64 @number", "0000000000002000", "9007199254740992"],
  ["string(2) @strict", "c328", "UTF-8"],
  ["u8?", "0200", "found 2"],
  ["[u8; ..1]", "0200", "found 2"],
])("bytes that are no %s are refused, and the output is kept", (type, hex, cause) => {
  const bad = Buffer.from(hex, "hex");
  const result = exportRaw(
    `record P { x: ${type}; } record Row { p: [P; 1]; }`,
    Buffer.concat([Buffer.alloc(bad.length), bad]),
  );
  expect(result).toMatchObject({ status: 1, isKept: true });
  expect(result.stderr).toMatch(new RegExp(`Row\\.p\\[0\\]\\.x.*${cause}.*in record 1`));
});

test("text that is not UTF-8 is repaired as the codec does it", async () => {
  const { file } = exportRaw(
    "record Row { fixed: string(3); long: string(..); }",
    Buffer.from("61ff00" + "0000000002000000" + "02000000" + "ff62", "hex"),
  );
  expect(await query(`FROM ${file}`)).toEqual([["a\uFFFD", "\uFFFDb"]]);
});

test("repeated values go into a dictionary, and distinct ones do not", async () => {
  const rows = Array.from({ length: 3000 }, (_, n) => ({
    n,
    word: n % 7 === 0 ? null : "é".repeat(n % 5) + (n % 100),
    wide: BigInt(n % 300) << 32n,
  }));
  const file = exported("record Row { n: u32; word: string(..)?; wide: u64; }", rows);
  const hasDictionary = `SELECT dictionary_page_offset IS NOT NULL FROM parquet_metadata(${file})`;
  expect((await query(hasDictionary)).flat()).toEqual([false, true, true]);
  expect(await query(`FROM ${file}`)).toEqual(rows.map(Object.values));
});
