import fs from "node:fs";
import path from "node:path";
import { codecFromLayout } from "fixrec";
import { RecordFile } from "fixrec/node";
import { importFile } from "../../dist/tools/data/import/index.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch } from "../support/project.js";

export function recordsIn(file, layout) {
  const opened = RecordFile.open(file, codecFromLayout(layout));
  const records = [...opened];
  opened.close();
  return records;
}

/** Imports `content` in this process. `schema` is a layout, or text that declares `Row`. */
export async function imported(schema, content, { name = "data", ...options } = {}) {
  const layout = typeof schema === "string" ? layoutsOf(schema, scratch()).Row : schema;
  const folder = scratch({ [name]: content });
  const [text, out] = [name, "out.rec"].map((file) => path.join(folder, file));
  const result = await importFile({
    text,
    out,
    layout,
    keys: [],
    lock: true,
    inputs: [text],
    ...options,
  });
  return options.raw
    ? { ...result, bytes: fs.readFileSync(out) }
    : { ...result, records: recordsIn(out, layout) };
}
