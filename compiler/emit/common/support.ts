// Code that is the same for every schema is kept as real source files, in a back end's `support/`
// folder, where that language's own tools can check it. The build copies the folders into `dist/`.
import fs from "node:fs";
import { GENERATED_MARK } from "../paths.js";

/** The first line of a copy of a support file, without the language's comment sign. */
export const SUPPORT_BANNER = `${GENERATED_MARK}. Do not edit.`;

/** Gives the text of `emit/<language>/support/<name>`, with LF however Git checked it out. */
export function readSupport(language: "java" | "python", name: string): string {
  const file = new URL(`../${language}/support/${name}`, import.meta.url);
  return fs.readFileSync(file, "utf8").replaceAll("\r\n", "\n");
}
