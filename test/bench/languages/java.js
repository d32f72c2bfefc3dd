// Generated Java beside hand-written ByteBuffer and FileChannel calls with the same checks.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { generate } from "../../../dist/compiler/index.js";

export async function measure() {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "fixrec-java-"));
  try {
    const schema = path.join(import.meta.dirname, "../codecs/schemas/records.fixrec");
    await generate(schema, { out: cwd, target: "java" });
    fs.cpSync(path.join(import.meta.dirname, "java"), cwd, { recursive: true });
    execFileSync("javac", ["Bench.java", "FileBench.java"], { cwd });
    const output = ["Bench", "FileBench"]
      .map((main) => execFileSync("java", ["-cp", ".", main], { cwd, encoding: "utf8" }))
      .join("");
    return output
      .trim()
      .split("\n")
      .map((line) => {
        const [record, side, generated, baseline] = line.split(" ");
        return { record, side, generated: Number(generated), baseline: Number(baseline) };
      });
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
