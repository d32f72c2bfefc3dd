import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { generatedPath } from "../harness/generate.js";

export const historyPath = (count, name = "") => generatedPath("histories", String(count), name);

/** Each version lengthens a string, so every layout is different but has as many fields. */
function schemaText(version) {
  return readFileSync(new URL("schemas/2.fixrec", import.meta.url), "utf8")
    .replace("version 2;", `version ${version};`)
    .replace("email: string(32)", `email: string(${32 + version})`);
}

/** Leaves a schema whose lock has `count` versions, as that many runs of `generate` do. */
export async function recordHistory(count) {
  const { generate } = await import("fixrec/compiler");
  rmSync(historyPath(count), { recursive: true, force: true });
  mkdirSync(historyPath(count), { recursive: true });
  const schema = historyPath(count, "long.fixrec");
  const versions = {};
  let lock;
  // Each entry is recorded alone and the entries are joined, which keeps the set-up linear.
  for (let version = 1; version <= count; version++) {
    writeFileSync(schema, schemaText(version));
    rmSync(`${schema}.lock`, { force: true });
    await generate(schema, { out: historyPath(count, "out") });
    lock = JSON.parse(readFileSync(`${schema}.lock`, "utf8"));
    Object.assign(versions, lock.versions);
  }
  writeFileSync(`${schema}.lock`, JSON.stringify({ ...lock, versions }));
}
