// Generated Python beside a bare struct.Struct.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { generate } from "../../../dist/compiler/index.js";

export async function measure() {
  const out = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-python-"));
  try {
    const schema = path.join(import.meta.dirname, "../codecs/schemas/records.fixrec");
    await generate(schema, { out, target: "python" });
    const script = path.join(import.meta.dirname, "python/bench.py");
    const env = { ...process.env, PYTHONPATH: out };
    return JSON.parse(execFileSync("python3", [script], { env, encoding: "utf8" }));
  } finally {
    fs.rmSync(out, { recursive: true, force: true });
  }
}
