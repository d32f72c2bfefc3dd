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
  const reads = fields.map((field) => [
    field.name,
    readField(field, START, fieldSite(record, field), context),
  ]);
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
    ...(fields.length <= MOST_FIELDS_IN_LITERAL
      ? [literalReader(record, reads)]
      : cloningReader(record, context)),
    functionOf(`fill$${name}`, [...VIEW_AND_AT, ...tail, ["target", name]], name, [
      checkType("target", "object", name),
      ...reads.map(([field, value]) => `target.${field} = ${value};`),
      "return target;",
    ]),
  ];
}

function literalReader(record: RecordShape, reads: readonly string[][]): StatementStructures {
  const { name } = record;
  const literal = `{\n${reads.map(([field, value]) => `${field}: ${value}`).join(", ")} }`;
  return internal(
    functionOf(`read$${name}`, [...VIEW_AND_AT, ...tailParameter(rootHasTail(record))], name, [
      `return ${literal};`,
    ]),
  );
}

function cloningReader(record: RecordShape, context: Context): StatementStructures[] {
  const { name, fields } = record;
  const names = quote(fields.map((field) => field.name).join(" "));
  return [
    constantOf(`blank$${name}`, `/* @__PURE__ */ $.blank${context.ts(`<${name}>`)}(${names})`),
    internal(
      functionOf(`read$${name}`, [...VIEW_AND_AT, ...tailParameter(rootHasTail(record))], name, [
        `return fill$${name}(view, at${tailArgument(rootHasTail(record))}, { ...blank$${name} });`,
      ]),
    ),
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
