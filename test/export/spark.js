// Runs the manual's example for Spark on a file with every kind of type, in local mode on loopback.
// It needs `spark-submit` on PATH, so it is no part of the tests: run `node test/export/spark.js`.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const root = path.join(import.meta.dirname, "../..");
const { bin } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
const manual = fs.readFileSync(path.join(root, "docs/import-and-export.md"), "utf8");
const [, commands, program] = /```sh\nmkdir trades\n([^`]*)```\s*```python\n([^`]*)```/.exec(
  manual,
);

const UUID = "f1234567-89ab-cdef-0123-456789abcdef";
/** A field's type, its value in JSON, and how Spark shows that if it is not the same text. */
const FIELDS = [
  ["uuid", UUID],
  ["bool", true],
  ["i8", -128],
  ["u16", 65535],
  ["u32", 4294967295],
  ["i64", "-9223372036854775808"],
  ["u64", "18446744073709551615"],
  ["i128", `-${2n ** 127n}`],
  ["f32", 0.5],
  ["f64", -1.25],
  ["decimal(4, 2)", "-12.34"],
  ["decimal(18, 2)", "1234567890123456.78"],
  ["decimal(38, 2)", `-${"9".repeat(36)}.01`],
  ["string(..)", "some text"],
  ["bytes(2)", "00ff", "[00 FF]"],
  ["date", "1969-12-31"],
  ["timestamp", "2024-03-25T14:30:05.250Z", "2024-03-25 14:30:05.25"],
  ["timestamp(us)", "2024-03-25T14:30:05.123456Z", "2024-03-25 14:30:05.123456"],
  ["Side", "buy"],
  ["u8?", null, "NULL"],
  ["[i8?; ..3]", [1, null], "[1, NULL]"],
  ["Point", { x: 1 }, "{1}"],
  ["Shape", { kind: "dot", value: { x: 2 } }, "{dot, {{2}, NULL}}"],
];
const SCHEMA = `enum Side : u8 { buy = 1 } record Point { x: i8; }
  union Shape : u8 { dot: Point = 1; ring: u8 = 2; }
  record Trade { symbol: string(4); quantity: u32; ${FIELDS.map(([type], i) => `c${i}: ${type};`).join(" ")} }`;
const ROWS = 1000;

const SPARK_FLAGS = [
  "spark.master=local[1]",
  "spark.ui.enabled=false",
  "spark.driver.bindAddress=127.0.0.1",
  "spark.driver.host=127.0.0.1",
  "spark.sql.session.timeZone=UTC",
].flatMap((setting) => ["--conf", setting]);

const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-spark-"));

function run(command, args) {
  const env = { ...process.env, SPARK_LOCAL_IP: "127.0.0.1" };
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env,
    encoding: "utf8",
  });
  assert.equal(status, 0, error?.message ?? stdout + stderr);
  return stdout;
}

const fixrec = (args) => run(process.execPath, [path.join(root, bin.fixrec), ...args.split(" ")]);

try {
  const values = Object.fromEntries(FIELDS.map(([, value], i) => [`c${i}`, value]));
  const lines = Array.from({ length: ROWS }, (_, i) =>
    JSON.stringify({ symbol: i % 2 ? "ODD" : "EVEN", quantity: i, ...values }),
  );
  fs.writeFileSync(path.join(cwd, "trade.fixrec"), SCHEMA);
  fs.writeFileSync(path.join(cwd, "trades.jsonl"), lines.join("\n"));
  fs.writeFileSync(path.join(cwd, "example.py"), program);
  fs.mkdirSync(path.join(cwd, "trades"));
  fixrec("import trades.jsonl --schema trade.fixrec --record Trade --out trades.rec");
  for (const line of commands.trim().split("\n"))
    fixrec(line.replace("fixrec ", "").replace("50000000", `${ROWS / 2}`));

  const output = run("spark-submit", [...SPARK_FLAGS, "example.py"]);
  console.log(output);
  const shown = [...output.matchAll(/^ c\d+ *\| (.*?) *$/gm)].map(([, text]) => text);
  assert.deepEqual(
    shown,
    FIELDS.map(([, value, text = String(value)]) => text),
  );
  assert.match(output, /EVEN\| *249500\|/);
  assert.match(output, /ODD\| *250000\|/);
  console.log("Spark read every value as it was written.");
} finally {
  fs.rmSync(cwd, { recursive: true });
}
