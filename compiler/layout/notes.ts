// What emitters and editors need beside the layouts, and which gives the bytes no meaning.
import type { Key } from "../../runtime/codec.js";
import type { Layout } from "../../runtime/layout/layout.js";
import type { TypeTable } from "../../runtime/layout/flatten.js";
import {
  type NamedShape,
  type RootShape,
  type Shape,
  typesWithin,
} from "../../runtime/layout/shape.js";
import type { Alias } from "../check/model.js";
import type { ShapeNotes } from "../check/shapes.js";
import type { Span } from "../diagnostics/source.js";

export type { Alias };

export class Notes implements ShapeNotes {
  /** The doc comments of declarations, fields, members and arms. */
  readonly docs = new Map<object, string>();
  readonly spans = new Map<object, Span>();
  /** The absolute path of the schema that declares each. */
  readonly homes = new Map<NamedShape | Alias, string>();
  readonly aliases: ShapeNotes["aliases"] = new Map();
  readonly refHomes: ShapeNotes["refHomes"] = new Map();
  /** The keys of each record that has any. */
  readonly keys = new Map<NamedShape, readonly Key[]>();

  add<T extends object>(owner: T, { doc, span }: { doc: string | undefined; span: Span }): T {
    if (doc) this.docs.set(owner, doc);
    this.spans.set(owner, span);
    return owner;
  }
}

export type ModuleItem =
  | { readonly kind: "constant"; readonly name: string; readonly value: bigint }
  | { readonly kind: "alias"; readonly alias: Alias; readonly shape: Shape }
  | { readonly kind: "named"; readonly shape: NamedShape };

/** One schema file, compiled: all that an emitter sees. */
export interface SchemaModule {
  /** The schema's absolute path. */
  readonly path: string;
  readonly version: number;
  /** The declarations, in the order of the text. */
  readonly items: readonly ModuleItem[];
  readonly table: TypeTable;
  readonly notes: Notes;
  /** By today's name: the layouts of earlier versions, oldest first. */
  readonly history: Map<string, Layout[]>;
  /** Each type's removed fields, as `Type.field`. Empty while the history tells of them all. */
  readonly removedFields: Map<NamedShape, string[]>;
}

export function namedShapes(items: readonly ModuleItem[]): NamedShape[] {
  return items.flatMap((item) => (item.kind === "named" ? item.shape : []));
}

/** The removed fields of a type and of all that it holds. */
export function removedFieldsOf({ removedFields }: SchemaModule, root: RootShape): string[] {
  if (removedFields.size === 0) return [];
  return typesWithin([root]).flatMap((shape) => removedFields.get(shape) ?? []);
}

/** The records, unions and protocols, which have a layout and a history of their own. */
export function rootShapes(items: readonly ModuleItem[]): RootShape[] {
  return namedShapes(items).filter((shape) => shape.kind !== "enum");
}
