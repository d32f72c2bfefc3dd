// Checks `@index` and `@unique`, by which a record file finds its records.
import type { Key } from "../../runtime/codec.js";
import { type Shape, spell } from "../../runtime/layout/shape.js";
import { problems } from "../diagnostics/catalogue.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { type Attribute, fieldsOf, type Name, type RecordNode } from "../syntax/tree.js";
import type { FieldModel, Scope } from "./model.js";
import { shapeOf } from "./shapes.js";

/** The attributes that declare a key. */
export const KEY_ATTRIBUTES = ["index", "unique"] as const;

/** Tells `@index` and `@unique` from the other attributes. */
export function declaresKey({ name }: Attribute): boolean {
  return KEY_ATTRIBUTES.some((word) => word === name.text);
}

/**
 * Gives a record's keys, in the order of the text. `checked` has the fields without a mistake. A key
 * that is declared twice counts once, and is unique if either says so.
 */
export function checkKeys(node: RecordNode, checked: readonly FieldModel[], scope: Scope): Key[] {
  const shapes = new Map(checked.map(({ name, type }) => [name, shapeOf(type)]));
  const keys = new Map<string, Key>();
  for (const { attribute, names } of declaredKeys(node, scope)) {
    const isUnique = attribute.name.text === "unique";
    for (const name of names) checkKeyField(name, shapes.get(name.text), isUnique, scope);
    const fields = names.map(({ text }) => text);
    const id = fields.join();
    if (isUnique || !keys.has(id)) keys.set(id, { fields, ...(isUnique && { unique: true }) });
  }
  return [...keys.values()];
}

interface DeclaredKey {
  readonly attribute: Attribute;
  readonly names: readonly Name[];
}

function declaredKeys(node: RecordNode, scope: Scope): DeclaredKey[] {
  const fields = fieldsOf(node);
  const known = new Set(fields.map(({ name }) => name.text));
  const onRecord = node.attributes
    .filter(declaresKey)
    .filter((attribute) => namesFields(attribute, node, known, scope))
    .map((attribute) => ({ attribute, names: attribute.args }));
  const onFields = fields.flatMap(({ name, attributes }) =>
    attributes
      .filter((attribute) => declaresKey(attribute) && attribute.args.length === 0)
      .map((attribute) => ({ attribute, names: [{ ...name, span: attribute.name.span }] })),
  );
  return [...onRecord, ...onFields];
}

/** Whether the arguments of a record's attribute are fields of it, each once. Reports what is not. */
function namesFields(
  { name, args }: Attribute,
  record: RecordNode,
  known: ReadonlySet<string>,
  { reporter }: Scope,
): boolean {
  if (args.length === 0 || args.some(({ kind }) => kind !== "name")) {
    const named = args.map(({ text }) => text).filter((text) => known.has(text));
    const example = named.length > 0 ? named : [...known].slice(0, 1);
    reporter.report(name.span, problems.keyWithoutFields(name.text, example));
    return false;
  }
  const errorsBefore = reporter.errorCount;
  const seen = new Map<string, Name>();
  for (const arg of args) {
    const { text, span } = arg;
    const first = seen.get(text);
    if (first) reporter.report(span, problems.duplicate("field", text, first.span));
    // A syntax error in the record may have swallowed the field.
    else if (!known.has(text) && !record.broken && !reporter.isFull) {
      const hint =
        didYouMean(text, known) ?? `A key names fields of \`${record.name.text}\` itself.`;
      reporter.report(span, problems.unknownName("field", text, hint));
    }
    seen.set(text, first ?? arg);
  }
  return reporter.errorCount === errorsBefore;
}

function checkKeyField(
  { text, span }: Name,
  shape: Shape | undefined,
  isUnique: boolean,
  { reporter }: Scope,
): void {
  if (!shape) return;
  const value = shape.kind === "optional" ? shape.value : shape;
  const cure = cureForKey(value);
  if (cure) reporter.report(span, problems.notAKey(text, spell(shape), cure));
  else if (isUnique && value.kind === "string" && !value.strict)
    reporter.report(span, problems.uniqueMayBeCut(text, value.size));
}

/** Says what to do about a type that no key can hold. Gives undefined for one that a key can. */
function cureForKey(shape: Shape): string | undefined {
  switch (shape.kind) {
    case "float":
      return "Store the number as a `decimal` or an integer.";
    case "record":
    case "union":
      return "Give the part that you look for a field of its own in this record.";
    case "array":
    case "list":
    case "tailList":
    case "optional":
      return "Store the elements as records of their own, each with a `@ref` to this one.";
    case "integer":
    case "decimal":
    case "date":
    case "timestamp":
    case "enum":
    case "bool":
    case "bit":
    case "uuid":
    case "string":
    case "tailString":
    case "bytes":
    case "tailBytes":
      return undefined;
  }
}
