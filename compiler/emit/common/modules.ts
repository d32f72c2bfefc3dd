// These functions answer what a back end asks about a module, besides its items.
import { fingerprintOf } from "../../../runtime/layout/fingerprint.js";
import type { IntegerType } from "../../../runtime/layout/layout.js";
import {
  type FieldShape,
  type NamedShape,
  type RootShape,
  spell,
  usedBy,
} from "../../../runtime/layout/shape.js";
import { namedShapes, type Notes, type SchemaModule } from "../../layout/notes.js";

/**
 * Lists the module's enums, records and unions, each after those that it uses. Protocols are left
 * out.
 */
export function typesInOrder({ items }: SchemaModule): NamedShape[] {
  const own = new Set(namedShapes(items).filter((shape) => shape.kind !== "protocol"));
  const ordered = new Set<NamedShape>();
  function visit(shape: NamedShape): void {
    if (!own.has(shape) || ordered.has(shape)) return;
    usedBy(shape).forEach(visit);
    ordered.add(shape);
  }
  own.forEach(visit);
  return [...ordered];
}

/**
 * Lists the types of other schemas that this module's own types name, by the path of their schema.
 */
export function importsOf(module: SchemaModule): Map<string, NamedShape[]> {
  const imports = typesByHome(typesInOrder(module), module.notes);
  imports.delete(module.path);
  return imports;
}

/** Lists the types that these declarations name, by the path of their schema. */
export function typesByHome(users: readonly NamedShape[], notes: Notes): Map<string, NamedShape[]> {
  const types = new Map<string, NamedShape[]>();
  for (const shape of new Set(users.flatMap(usedBy))) {
    const home = notes.homes.get(shape)!;
    types.set(home, [...(types.get(home) ?? []), shape]);
  }
  return types;
}

/** Maps each schema's path to those of all the schemas that it needs, also through others. */
export function importClosures(modules: readonly SchemaModule[]): Map<string, Set<string>> {
  const needs = new Map(modules.map((module) => [module.path, [...importsOf(module).keys()]]));
  return new Map(
    modules.map(({ path }) => {
      const reached = new Set(needs.get(path));
      for (const other of reached) for (const next of needs.get(other)!) reached.add(next);
      return [path, reached];
    }),
  );
}

/** Finds a schema that needs itself through others. Only TypeScript and Java can express that. */
export function findImportCycle(modules: readonly SchemaModule[]): SchemaModule | undefined {
  const closures = importClosures(modules);
  return modules.find(({ path }) => closures.get(path)!.has(path));
}

/** Returns the type of a count, a tag or a unit of bits. */
export function unsignedShape(size: number, little = true): IntegerType {
  return { kind: "integer", bits: size * 8, signed: false, ...(!little && { bigEndian: true }) };
}

export function factsOf(
  root: RootShape,
  { version }: SchemaModule,
): { size: number; version: number; fingerprint: string } {
  return { size: root.size, version, fingerprint: fingerprintOf(root) };
}

/**
 * Returns the lines of a doc comment, without control characters. Each language still escapes its
 * own.
 */
export function docLines(owner: object, notes: Notes): string[] {
  const doc = notes.docs.get(owner);
  return doc ? withoutControls(doc).split("\n") : [];
}

export function withoutControls(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, " ");
}

export function placeNote({ type, offset, bits }: FieldShape, quote = "`"): string {
  const unit = bits ? `bit ${bits.shift} of the u${bits.unitSize * 8} at ` : "";
  return `${quote}${spell(type)}${quote} at ${unit}offset ${offset}.`;
}

/**
 * Groups a record's fields in the order of their bytes. The members of one `bits` make one group.
 */
export function fieldGroups(fields: readonly FieldShape[]): FieldShape[][] {
  const groups: FieldShape[][] = [];
  for (const field of fields) {
    const last = groups.at(-1);
    if (last?.[0]!.offset === field.offset) last.push(field);
    else groups.push([field]);
  }
  return groups;
}
