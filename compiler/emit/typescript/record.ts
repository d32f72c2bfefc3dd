import type { InterfaceDeclarationStructure, StatementStructures } from "ts-morph";
import {
  type FieldShape,
  gapsOf,
  type RecordShape,
  rootHasTail,
} from "../../../runtime/layout/shape.js";
import {
  advance,
  constantOf,
  quote,
  type Context,
  functionOf,
  type Site,
  START,
  tailArgument,
  tailParameter,
  VIEW_AND_AT,
} from "./context.js";
import { fieldGroups, placeNote } from "../common/modules.js";
import { setMembers } from "./bits.js";
import { checkType, localName } from "./checks.js";
import { deserializer, internal, intoDeserializer, serializer, sizeNote } from "./entry-points.js";
import { readField } from "./read.js";
import { StructureKind } from "./ts-morph.js";
import { typeOf } from "./types.js";
import { fieldSite, viewClass } from "./view.js";
import { memberCode, write, zero } from "./write.js";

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
        writes(record, context),
      ),
    ),
    internal(
      functionOf(
        `read$${name}`,
        [...VIEW_AND_AT, ...tail],
        name,
        fields.length <= MOST_FIELDS_IN_LITERAL
          ? returnRecord(record, (field) => reads.get(field)!, context)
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

/** Gives the name of an object with the record's fields, which is there to be cloned. */
function blankOf(record: RecordShape, context: Context): string {
  const type = context.refer(record, record.name, "type");
  const names = quote(record.fields.map((field) => field.name).join(" "));
  return context.helper(`blank$${type}`, (name) =>
    constantOf(name, `/* @__PURE__ */ $.blank${context.ts(`<${type}>`)}(${names})`),
  );
}

/** Gives the statements that return a record whose fields have these values. */
export function returnRecord(
  record: RecordShape,
  valueOf: (field: FieldShape) => string,
  context: Context,
): string[] {
  const { fields } = record;
  if (fields.length <= MOST_FIELDS_IN_LITERAL)
    return [`return {\n${fields.map((field) => `${field.name}: ${valueOf(field)}`).join(", ")} };`];
  return [
    `const target = { ...${blankOf(record, context)} };`,
    ...fields.map((field) => `target.${field.name} = ${valueOf(field)};`),
    "return target;",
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

/** In the order of the bytes, padding included. The members of one `bits` make one store. */
function writes(record: RecordShape, context: Context): string[] {
  const byOffset = new Map(
    gapsOf(record).map(({ offset, size }) => [offset, zero(advance(START, offset), size)]),
  );
  const site = (field: FieldShape): Site => fieldSite(record, field);
  for (const group of fieldGroups(record.fields)) {
    const field = group[0]!;
    const { offset, bits } = field;
    const cursor = advance(START, offset);
    const parts = (bits ? group : []).map((member) =>
      memberCode(member, localName(member.name), site(member), context),
    );
    byOffset.set(
      offset,
      bits
        ? setMembers(parts, cursor, "clear")
        : write(field.type, cursor, localName(field.name), site(field), context),
    );
  }
  const inOrder = [...byOffset].sort(([a], [b]) => a - b).map(([, statement]) => statement);
  const locals = record.fields.map(({ name }) =>
    localName(name) === name ? name : `${name}: ${localName(name)}`,
  );
  return [
    checkType("value", "object", record.name),
    `const { ${locals.join(", ")} } = value;`,
    ...inOrder,
  ];
}
