// What a schema means, before anything has an offset. Declarations are checked and laid out in the
// order of their dependencies, so a named type that one uses is already a shape.
import type { Key } from "../../runtime/codec.js";
import type { Literal, Member, Renamed, ScalarType } from "../../runtime/layout/layout.js";
import type { Sentinel } from "../../runtime/layout/nulls.js";
import type { Link, NamedShape } from "../../runtime/layout/shape.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/source.js";
import type { SchemaFile } from "../source/load.js";
import type { Declaration } from "../syntax/tree.js";

export const ENDIANS = ["big", "little"] as const;
export type Endian = (typeof ENDIANS)[number];

/** A leaf's shape has no byte order yet: without `endian` it takes that of the place of use. */
export interface Leaf {
  readonly kind: "leaf";
  readonly shape: ScalarType | Link;
  readonly endian?: Endian;
  /** Under `@ref`, the absolute path of the schema that declares the type that it names. */
  readonly refHome?: string;
}

export interface Alias {
  readonly name: string;
  /** The absolute path of its `@custom` module. */
  readonly custom?: string;
}

export type TypeModel =
  | Leaf
  | {
      readonly kind: "array" | "list";
      readonly length: number;
      readonly element: TypeModel;
      readonly typed?: true;
    }
  | { readonly kind: "tailList"; readonly element: TypeModel; readonly typed?: true }
  | { readonly kind: "optional"; readonly value: TypeModel; readonly sentinel?: Sentinel }
  | { readonly kind: "alias"; readonly alias: Alias; readonly inner: TypeModel };

export interface Described extends Renamed {
  readonly doc: string | undefined;
  readonly span: Span;
}

export interface FieldModel extends Described {
  readonly kind: "field";
  readonly type: TypeModel;
  readonly default: Literal | undefined;
}

export interface PadModel {
  readonly kind: "pad";
  readonly size: number;
}

export interface BitsModel {
  readonly kind: "bits";
  readonly unitSize: number;
  readonly msbFirst: boolean;
  readonly members: readonly (FieldModel | PadModel)[];
}

export interface RecordModel extends Described {
  readonly kind: "record";
  readonly endian: Endian;
  /** Under `@aligned`, the most that anything is aligned to. */
  readonly maxAlignment: number | undefined;
  readonly statedSize: { readonly size: number; readonly span: Span } | undefined;
  readonly members: readonly (FieldModel | PadModel | BitsModel)[];
  readonly keys: readonly Key[];
}

export interface ChoiceModel extends Described, Member {
  readonly type: TypeModel | undefined;
  /** Only a call has this. Its `type` is undefined for `()`. */
  readonly reply: { readonly type: TypeModel | undefined } | undefined;
}

export interface ChoicesModel extends Described {
  readonly kind: "enum" | "union" | "protocol";
  readonly endian: Endian;
  readonly bits: number;
  readonly signed: boolean;
  readonly open: boolean;
  /** Under `@aligned`, the most that anything is aligned to. */
  readonly maxAlignment: number | undefined;
  readonly choices: readonly ChoiceModel[];
}

export type Meaning =
  | { readonly kind: "constant"; readonly value: bigint }
  | { readonly kind: "alias"; readonly alias: Alias; readonly type: TypeModel }
  | { readonly kind: "named"; readonly shape: NamedShape };

export interface Declared {
  readonly node: Declaration;
  readonly scope: Scope;
  /** Stays undefined after a mistake, which has been reported. */
  meaning?: Meaning | undefined;
}

/** One file, and the names that it can see. A name whose import failed maps to undefined. */
export interface Scope {
  readonly file: SchemaFile;
  readonly endian: Endian;
  readonly own: Declared[];
  readonly names: Map<string, Declared | undefined>;
  readonly reporter: Reporter;
}

export function leafOf(type: TypeModel): Leaf {
  return type.kind === "leaf" ? type : leafOf(childOf(type));
}

export function childOf(type: Exclude<TypeModel, Leaf>): TypeModel {
  if (type.kind === "alias") return type.inner;
  return type.kind === "optional" ? type.value : type.element;
}

export function withoutAlias(type: TypeModel): Exclude<TypeModel, { kind: "alias" }> {
  return type.kind === "alias" ? withoutAlias(type.inner) : type;
}
