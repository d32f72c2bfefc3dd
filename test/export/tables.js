import { codecFromLayout } from "fixrec";
import { RecordFile } from "fixrec/node";
import path from "node:path";
import { layoutsOf } from "../support/layouts.js";
import { fixrec, scratch } from "../support/project.js";

/** A folder with `rows.rec`, which holds `rows` as the schema's `Row`, and a way to export it. */
export function table(schema, rows) {
  const cwd = scratch({ "row.fixrec": schema });
  const codec = codecFromLayout(layoutsOf(schema, cwd).Row);
  writeRecords(path.join(cwd, "rows.rec"), codec, rows);
  return { cwd, run: (...flags) => fixrec(["export", "rows.rec", ...flags], { cwd }) };
}

export function writeRecords(name, codec, rows) {
  const file = RecordFile.create(name, codec);
  file.appendAll(rows);
  file.close();
}
