// Gives every field its offset and every named type its size.
import type { Renamed } from "../../runtime/layout/layout.js";
import {
  type ArmShape,
  type CodedShape,
  type FieldShape,
  type NamedShape,
  type RecordShape,
  type Shape,
  sizeOf,
  unionSize,
  widthOf,
} from "../../runtime/layout/shape.js";
import type { ChoicesModel, FieldModel, RecordModel, TypeModel } from "../check/model.js";
import { alignmentOf, naturalAlignment, numberAlignment } from "./alignment.js";
import type { Notes } from "./notes.js";
import { orderProperty, shapeOf } from "../check/shapes.js";

/** Changes the type of a field or an arm before it is placed. */
type Substitute = (type: Shape) => Shape;

/** Lays a type out, and holds it to no limit. */
export function placeParts(
  model: RecordModel | ChoicesModel,
  notes: Notes,
  substitute: Substitute = (type) => type,
): NamedShape {
  return model.kind === "record"
    ? placeRecord(model, notes, substitute)
    : placeChoices(model, notes, substitute);
}

function renamed({ name, was }: Renamed): Renamed {
  return { name, ...(was && { was }) };
}

function placeRecord(model: RecordModel, notes: Notes, substitute: Substitute): RecordShape {
  const fields: FieldShape[] = [];
  let offset = 0;
  let alignment = 1;
  const alignTo = (natural: number): void => {
    const boundary = Math.min(natural, model.maxAlignment ?? 1);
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
      const type = substitute(shapeOf(member.type, model.endian, notes));
      alignTo(alignmentOf(type));
      add(member, { type });
      offset += sizeOf(type);
    } else {
      const { unitSize } = member;
      alignTo(numberAlignment(unitSize));
      let used = 0;
      for (const part of member.members) {
        if (part.kind === "pad") {
          used += part.size;
          continue;
        }
        const type = shapeOf(part.type, null, notes) as CodedShape;
        const { bits } = widthOf(type);
        const shift = member.msbFirst ? unitSize * 8 - used - bits : used;
        add(part, { type, bits: { unitSize, shift, ...orderProperty(model.endian, unitSize) } });
        used += bits;
      }
      offset += unitSize;
    }
  }
  alignTo(alignment);
  return {
    kind: "record",
    ...renamed(model),
    size: offset,
    ...(model.maxAlignment !== undefined && { alignment }),
    fields,
  };
}

function placeChoices(model: ChoicesModel, notes: Notes, substitute: Substitute): NamedShape {
  const { kind, name, bits, signed, endian } = model;
  const valueOf = (type: TypeModel | undefined): Pick<ArmShape, "type"> =>
    type ? { type: substitute(shapeOf(type, endian, notes)) } : {};
  const arms = model.choices.map((choice): ArmShape => {
    const { number, type, reply } = choice;
    const sides = { ...valueOf(type), ...(reply && { reply: valueOf(reply.type) }) };
    return notes.add({ ...renamed(choice), number, ...sides }, choice);
  });
  if (kind === "enum")
    return { kind, name, bits, signed, ...(model.open && { open: true }), members: arms };
  const tagSize = bits / 8;
  const aligned = model.maxAlignment !== undefined && {
    alignment: Math.min(naturalAlignment({ tagSize, arms }), model.maxAlignment),
  };
  const size = unionSize({ tagSize, ...aligned, arms });
  const tagOrder = kind === "union" && orderProperty(endian, tagSize);
  return { kind, ...renamed(model), size, tagSize, ...aligned, ...tagOrder, arms };
}
