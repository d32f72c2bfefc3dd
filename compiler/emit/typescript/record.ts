import type { InterfaceDeclarationStructure, StatementStructures } from "ts-morph";
import { type FieldShape, type RecordShape, rootHasTail } from "../../../runtime/layout/shape.js";
import {
  constantOf,
  quote,
  type Context,
  functionOf,
  START,
  tailArgument,
  tailParameter,
  VIEW_AND_AT,
} from "./context.js";
import { placeNote } from "../common/modules.js";
import { checkType } from "./checks.js";
import { deserializer, internal, intoDeserializer, serializer, sizeNote } from "./entry-points.js";
import { readField } from "./read.js";
import { StructureKind } from "./ts-morph.js";
import { typeOf } from "./types.js";
import { fieldSite, viewClass } from "./view.js";
import { writeFields } from "./write-fields.js";

/** V8 makes a larger object literal a hash table, which is slow to fill and to use. A clone is not. */
const MOST_FIELDS_IN_LITERAL = 127;

export function recordStatements(record: RecordShape, context: Context): StatementStructures[] {
  const { name, fields } = record;
  const tail = tailParameter(rootHasTail(record));
  const reads = new Map(
    fields.map((field) => [field, readField(field, START, fieldSite(record, field), context)]),
  );
  return [
    recordInterface(record, context),
    serializer(record),
    deserializer(record),
    intoDeserializer(record),
    viewClass(record, context),
    internal(
      functionOf(
        `write$${name}`,
        [...VIEW_AND_AT, ["value", name], ...tail],
        "void",
        writeFields(record, context),
      ),
    ),
    internal(
      functionOf(
        `read$${name}`,
        [...VIEW_AND_AT, ...tail],
        name,
        fields.length <= MOST_FIELDS_IN_LITERAL
          ? returnRecord(record, (field) => reads.get(field)!, context, fields)
          : [
              `return fill$${name}(view, at${tailArgument(rootHasTail(record))}, { ...${blankOf(record, context)} });`,
            ],
      ),
    ),
    functionOf(`fill$${name}`, [...VIEW_AND_AT, ...tail, ["target", name]], name, [
      checkType("target", "object", name),
      ...fields.map((field) => `target.${field.name} = ${reads.get(field)};`),
      "return target;",
    ]),
  ];
}

function isPlainNumber({ type }: FieldShape): boolean {
  return type.kind === "float" || (type.kind === "integer" && type.bits < 64);
}

/** Gives the name of an object with the record's fields, which is there to be cloned. */
function blankOf(record: RecordShape, context: Context): string {
  const type = context.refer(record, record.name, "type");
  const names = quote(record.fields.map((field) => field.name).join(" "));
  return context.helper(`blank$${type}`, (name) =>
    constantOf(name, `/* @__PURE__ */ $.blank${context.ts(`<${type}>`)}(${names})`),
  );
}

/** Gives the statements that return a record whose fields have these values. Those in `read` come from bytes. */
export function returnRecord(
  record: RecordShape,
  valueOf: (field: FieldShape) => string,
  context: Context,
  read: readonly FieldShape[] = [],
): string[] {
  const { fields } = record;
  if (fields.length > MOST_FIELDS_IN_LITERAL) {
    return [
      `const target = { ...${blankOf(record, context)} };`,
      ...fields.map((field) => `target.${field.name} = ${valueOf(field)};`),
      "return target;",
    ];
  }
  // V8 makes the object before its members. After a member that takes a call, each store costs more.
  const readFirst = fields.every(isPlainNumber) ? [] : read;
  const members = fields.map(
    (field) => `${field.name}: ${readFirst.includes(field) ? `$${field.name}` : valueOf(field)}`,
  );
  return [
    ...readFirst.map((field) => `const $${field.name} = ${valueOf(field)};`),
    `return {\n${members.join(", ")} };`,
  ];
}

function recordInterface(record: RecordShape, context: Context): InterfaceDeclarationStructure {
  return {
    kind: StructureKind.Interface,
    name: record.name,
    isExported: true,
    ...context.docs(record, sizeNote(record)),
    properties: record.fields.map((field) => ({
      name: field.name,
      type: typeOf(field.type, context),
      ...context.docs(field, placeNote(field)),
    })),
  };
}
