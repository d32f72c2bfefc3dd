// Tells one installation of the compiler from another. A version number cannot, since a clone is
// rebuilt under the same one. Reading all the code would take too long, so this goes by each file's
// status, whose change time moves at every write and cannot be set back.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { filesIn } from "../../source/find.js";
import { digestOf } from "./store.js";

/** `--standalone` copies from the runtime's sources, as well as from its build. */
const CODE_FOLDERS = ["dist/compiler", "dist/runtime", "runtime"];
/** The libraries whose release can change what a schema gives. */
const LIBRARIES = ["chevrotain", "iconv-lite", "prettier", "ts-morph"];

/**
 * A digest that changes with fixrec's code, its libraries and Node.js. It is undefined if the code
 * is not where the package has it, or has changed since this process began and may not be what runs.
 */
export function installationDigest(): string | undefined {
  const root = fileURLToPath(new URL("../../../../", import.meta.url));
  const code = CODE_FOLDERS.flatMap((folder) => filesIn(path.join(root, folder), () => true));
  if (!code.includes(fileURLToPath(import.meta.url))) return undefined;
  const files = [path.join(root, "package.json"), ...code, ...LIBRARIES.flatMap(manifestOf)];
  let description = process.version;
  for (const file of files) {
    const { size, mtimeMs, ctimeMs } = fs.statSync(file);
    if (ctimeMs > performance.timeOrigin) return undefined;
    description += `\n${file} ${size} ${mtimeMs} ${ctimeMs}`;
  }
  return digestOf(description);
}

/** A library's package.json. `resolve` would refuse one that the library does not export. */
function manifestOf(library: string): string | never[] {
  const folders = createRequire(import.meta.url).resolve.paths(library) ?? [];
  const candidates = folders.map((folder) => path.join(folder, library, "package.json"));
  return candidates.find((file) => fs.existsSync(file)) ?? [];
}
