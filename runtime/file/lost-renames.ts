// The compiler keeps an `@was` for as long as a recorded version needs it. A file can outlive its
// version's entry, and then a renamed field looks like one field that went and another that came.
import type { Codec } from "../codec.js";
import { FixrecError } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import type { FieldShape, RecordShape, Shape } from "../layout/shape.js";
import { Comparison } from "../version/rules.js";
import { droppedFields } from "./dropped-fields.js";

/** What a program knows of a type's past. */
export type KnownLayouts = Pick<Codec<unknown>, "layout" | "history" | "$removed" | "$keys">;

/** Throws `incompatible` if reading `stored` might put a default in the place of a stored value. */
export function refuseLostRenames(
  stored: Layout,
  known: KnownLayouts,
  drop: readonly string[] = [],
): void {
  const { layout, history = [], $removed = [] } = known;
  // A draft keeps no history, and a newer file has the `@was` names in its own layout.
  if (layout.version === 0 || stored.version > layout.version) return;
  if ([layout, ...history].some(({ fingerprint }) => fingerprint === stored.fingerprint)) return;
  const { unnamed } = droppedFields(rootOf(stored), rootOf(layout), [...$removed, ...drop]);
  for (const { field, subject, spelling, added } of unnamed) {
    const newField = added.find(({ type }) => couldBecome(field.type, type));
    if (!newField) continue;
    throw new FixrecError(
      "incompatible",
      `version ${stored.version} of ${stored.name}, as the file has it, is not recorded, and its ${subject} may be today's ${newField.name}; ` +
        `if it is, give ${newField.name} @was(${field.name}), and if not, pass drop: ["${spelling}"] or migrate the file with --drop ${spelling}`,
    );
  }
}

/** Whether a new version may change a field from the one type to the other. */
function couldBecome(from: Shape, to: Shape): boolean {
  if (to.kind === "optional")
    return couldBecome(from.kind === "optional" ? from.value : from, to.value);
  if ("element" in from && "element" in to)
    return (from.kind === "array" || to.kind === "list") && couldBecome(from.element, to.element);
  // A named type and its parts may have lost their own `@was` too.
  if ("definition" in from) return from.kind === to.kind;
  return new Comparison().add(recordOf(from), recordOf(to)).objections.length === 0;
}

function recordOf(type: Shape): RecordShape {
  const field: FieldShape = { name: "value", offset: 0, type };
  return { kind: "record", name: "Field", size: 0, fields: [field] };
}
