// A record is a class with public fields.
import {
  type FieldShape,
  gapsOf,
  type RecordShape,
  rootHasTail,
} from "../../../runtime/layout/shape.js";
import { type Lines, plus, spaced } from "../common/code.js";
import { fieldGroups, placeNote } from "../common/modules.js";
import { readMember, writeUnit } from "./bit-fields.js";
import { codecConstant } from "./codec.js";
import type { ClassContext } from "./context.js";
import { entryPoints } from "./entry-points.js";
import { initialValue } from "./initial.js";
import { type Place, zeroFill } from "./integers.js";
import { measureRecord } from "./measure.js";
import { className } from "./names.js";
import { objectMethods } from "./object-methods.js";
import { splitIntoMethods } from "./parts.js";
import { block, quote } from "./syntax.js";
import { javaType } from "./types.js";
import { placeParameters, read, write } from "./values.js";

type Field = FieldShape & Place & { readonly id: string };

/** `addOlder` names the method that gives the codec its older versions. */
export function recordClass(context: ClassContext, record: RecordShape, addOlder?: string): Lines {
  const { wire } = context;
  const type = className(record);
  const names = context.claimParts(record);
  const fields = record.fields.map((field) => ({
    ...field,
    id: names.get(field)!,
    at: plus("at", field.offset),
    path: quote(`${record.name}.${field.name}`),
    noun: field.name,
  }));
  const declarations = record.fields.map((field) => {
    const value = initialValue(context, field.type, field.default, field.name);
    return [
      ...context.doc(field, placeNote(field, "")),
      `public ${javaType(field.type)} ${names.get(field)}${value ? ` = ${value}` : ""};`,
    ];
  });
  const writes = [
    ...(fieldGroups(fields) as Field[][]).map((group) => writeGroup(context, group)),
    ...gapsOf(record).map(({ offset, size }) => [zeroFill(wire, plus("at", offset), size)]),
  ];
  const reads = fields.map((field) => [`target.${field.id} = ${readField(context, field)};`]);
  const withTail = rootHasTail(record);
  const writeParameters = `${placeParameters(withTail)}, ${type} value`;
  const readParameters = `${placeParameters(withTail)}, ${type} target`;
  const [constants, ...entries] = entryPoints(context, record);
  const members = [
    constants!,
    codecConstant(context, record, [...names.values()], addOlder),
    ...declarations,
    ...entries,
    block(`static void write(${writeParameters})`, [
      `${wire.call("required", "value", quote(record.name))};`,
      ...splitIntoMethods(context, "write", writeParameters, writes),
    ]),
    block(`static ${type} read(${readParameters})`, [
      ...splitIntoMethods(context, "read", readParameters, reads),
      "return target;",
    ]),
    withTail ? measureRecord(context, record, fields) : [],
    ...objectMethods(context, type, fields),
  ];
  return [
    ...context.doc(record),
    ...block(`public final class ${type}`, spaced([...members, ...context.methods])),
  ];
}

function readField(context: ClassContext, field: Field): string {
  if (field.bits) return readMember(context.wire, field);
  return read(context, field.type, field, `target.${field.id}`);
}

/** Writes one field, or all the members of a unit of bits. */
function writeGroup(context: ClassContext, group: readonly Field[]): Lines {
  const first = group[0]!;
  if (first.bits) return writeUnit(context.wire, group);
  return [write(context, first.type, first, `value.${first.id}`)];
}
