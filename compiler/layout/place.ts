// Gives every field its offset and every named type its size.
import type { Renamed } from "../../runtime/layout/layout.js";
import {
  type ArmShape,
  armSize,
  type CodedShape,
  type FieldShape,
  hasByteOrder,
  MAX_RECORD_BYTES,
  type NamedShape,
  type RecordShape,
  type Shape,
  sizeOf,
  widthOf,
} from "../../runtime/layout/shape.js";
import type { ChoicesModel, FieldModel, RecordModel } from "../check/model.js";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { Notes } from "./notes.js";
import { order, shapeOf } from "../check/shapes.js";

export function place(
  model: RecordModel | ChoicesModel,
  notes: Notes,
  reporter: Reporter,
): NamedShape | undefined {
  const shape = model.kind === "record" ? placeRecord(model, notes) : placeChoices(model, notes);
  if (shape.kind === "enum") return notes.add(shape, model);
  const { name, size } = shape;
  if (size > MAX_RECORD_BYTES) return reporter.report(model.span, problems.tooLarge(name, size));
  const stated = model.kind === "record" ? model.statedSize : undefined;
  if (stated && stated.size !== size) {
    reporter.report(stated.span, problems.wrongSize(name, stated.size, size));
  }
  return notes.add(shape, model);
}

function renamed({ name, was }: Renamed): Renamed {
  return { name, ...(was && { was }) };
}

/** Gives the alignment that a C compiler has for the type on x86-64. */
function alignmentOf(shape: Shape): number {
  if (shape.kind === "array") return alignmentOf(shape.element);
  if (shape.kind === "record") return shape.definition.alignment ?? 1;
  return hasByteOrder(shape) && [2, 4, 8].includes(sizeOf(shape)) ? sizeOf(shape) : 1;
}

function placeRecord(model: RecordModel, notes: Notes): RecordShape {
  const fields: FieldShape[] = [];
  let offset = 0;
  let alignment = 1;
  const alignTo = (boundary: number): void => {
    if (!model.aligned) return;
    offset = Math.ceil(offset / boundary) * boundary;
    alignment = Math.max(alignment, boundary);
  };
  const add = (field: FieldModel, placed: Pick<FieldShape, "type" | "bits">): void => {
    const literal = field.default !== undefined && { default: field.default };
    fields.push(notes.add({ ...renamed(field), offset, ...placed, ...literal }, field));
  };

  for (const member of model.members) {
    if (member.kind === "pad") {
      offset += member.size;
    } else if (member.kind === "field") {
      const type = shapeOf(member.type, model.endian, notes.aliases);
      alignTo(alignmentOf(type));
      add(member, { type });
      offset += sizeOf(type);
    } else {
      const { unitSize } = member;
      alignTo(unitSize);
      let shift = 0;
      for (const part of member.members) {
        if (part.kind === "pad") {
          shift += part.size;
          continue;
        }
        const type = shapeOf(part.type, null, notes.aliases) as CodedShape;
        add(part, { type, bits: { unitSize, shift, ...order(model.endian, unitSize) } });
        shift += widthOf(type).bits;
      }
      offset += unitSize;
    }
  }
  alignTo(alignment);
  return {
    kind: "record",
    ...renamed(model),
    size: offset,
    ...(model.aligned && { alignment }),
    fields,
  };
}

function placeChoices(model: ChoicesModel, notes: Notes): NamedShape {
  const { kind, name, bits, signed, endian } = model;
  const arms = model.choices.map((choice): ArmShape => {
    const type = choice.type && { type: shapeOf(choice.type, endian, notes.aliases) };
    return notes.add({ ...renamed(choice), number: choice.number, ...type }, choice);
  });
  if (kind === "enum")
    return { kind, name, bits, signed, ...(model.open && { open: true }), members: arms };
  const tagSize = bits / 8;
  const size = tagSize + arms.reduce((most, arm) => Math.max(most, armSize(arm)), 0);
  const tagOrder = kind === "union" && order(endian, tagSize);
  return { kind, ...renamed(model), size, tagSize, ...tagOrder, arms };
}
