// Lays a named type out, and reports what is wrong with its size or alignment.
import { MAX_RECORD_BYTES, type NamedShape } from "../../runtime/layout/shape.js";
import type { ChoicesModel, RecordModel } from "../check/model.js";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { warnOfMixedAlignment } from "./mixed-alignment.js";
import type { Notes } from "./notes.js";
import { placeParts } from "./offsets.js";

export function place(
  model: RecordModel | ChoicesModel,
  notes: Notes,
  reporter: Reporter,
): NamedShape | undefined {
  const shape = placeParts(model, notes);
  if (shape.kind === "enum") return notes.add(shape, model);
  const { name, size } = shape;
  if (size > MAX_RECORD_BYTES) return reporter.report(model.span, problems.tooLarge(name, size));
  warnOfMixedAlignment(shape, model, reporter);
  const stated = model.kind === "record" ? model.statedSize : undefined;
  if (stated && stated.size !== size) {
    reporter.report(stated.span, problems.wrongSize(name, stated.size, size));
  }
  if (model.kind === "record" && model.keys.length > 0) notes.keys.set(shape, model.keys);
  return notes.add(shape, model);
}
