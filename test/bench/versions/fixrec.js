import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { generatedPath, generateFixrec, importFixrec } from "../harness/generate.js";

const schemaAt = (version) => pathToFileURL(generatedPath("versions", `changed-${version}.fixrec`));

/** Generates version 1, then version 2 with the lock that version 1 left. */
export function generate() {
  const lockAt = (version) => new URL(`${schemaAt(version)}.lock`);
  rmSync(generatedPath("versions"), { recursive: true, force: true });
  mkdirSync(generatedPath("versions"), { recursive: true });
  for (const version of [1, 2]) {
    copyFileSync(new URL(`schemas/${version}.fixrec`, import.meta.url), schemaAt(version));
    if (version > 1) copyFileSync(lockAt(version - 1), lockAt(version));
    generateFixrec(schemaAt(version));
  }
}

export async function load(record, age) {
  // Not a static import: the name resolves only once `generate` has run.
  const { atVersion } = await import("fixrec");
  const [first, second] = await Promise.all(
    [1, 2].map(async (version) => (await importFixrec(schemaAt(version)))[record]),
  );
  const writer = age === "today" ? second : first;
  const reader = age === "older" ? atVersion(second, 1) : writer;
  return {
    encode: (value) => writer.serialize(value),
    read: (bytes, start) => reader.deserialize(bytes, start),
  };
}
