// Generated C beside hand-written C. The timing and the checks are in c-main.c.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { generate } from "../../../dist/compiler/index.js";

/** Rows of nanoseconds for one record. */
export async function measure() {
  const out = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-c-"));
  try {
    const schema = path.join(import.meta.dirname, "../codecs/schemas/records.fixrec");
    await generate(schema, { out, target: "c" });
    const program = path.join(out, "bench");
    const source = path.join(import.meta.dirname, "c-main.c");
    // Loops this short differ by where they fall in a cache line, unless all start on one.
    execFileSync("gcc", [
      "-std=c11",
      "-O2",
      "-falign-loops=64",
      "-iquote",
      out,
      source,
      "-o",
      program,
    ]);
    const lines = execFileSync(program, { encoding: "utf8" }).trim().split("\n");
    return lines.map((line) => {
      const [record, side, generated, baseline] = line.split(" ");
      return { record, side, generated: Number(generated), baseline: Number(baseline) };
    });
  } finally {
    fs.rmSync(out, { recursive: true, force: true });
  }
}
