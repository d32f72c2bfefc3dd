// `fixrec/codegen` as one file, joined from the package's own modules, so there is no second copy
// of the primitives to maintain. Their top-level names must therefore all differ.
import fs from "node:fs";
import type { Dialect } from "./dialects.js";

/** The name, without an extension, of the file of primitives that `--standalone` writes. */
export const STANDALONE_STEM = "fixrec-codegen";

const PACKAGE_ROOT = new URL("../../../../", import.meta.url);
const LINK = /^(?:import|export) (?:type )?\{[^}]*\}(?: from "([^"]+)\.js")?;\n/gm;

/** The unformatted text of the file of primitives. */
export function standalonePrimitives(dialect: Dialect): string {
  const texts: string[] = [];
  const seen = new Set<string>();
  function add(file: URL): void {
    if (seen.has(file.href)) return;
    seen.add(file.href);
    const text = fs.readFileSync(file, "utf8");
    for (const [, stem] of text.matchAll(LINK)) if (stem) add(new URL(`${stem}.${dialect}`, file));
    texts.push(text.replace(LINK, ""));
  }
  add(new URL(`${dialect === "ts" ? "" : "dist/"}runtime/codegen.${dialect}`, PACKAGE_ROOT));
  // The entry point, which comes last, holds nothing but links.
  return texts.slice(0, -1).join("\n");
}
