// A layout as plain JSON. The types take a parameter for how one type names another: by key here,
// and by a direct link in shape.ts. Sizes and offsets count bytes. A flag is true or left out.

export interface Layout {
  /** The key in `types` of the record, union or protocol that this is the layout of. */
  readonly name: string;
  readonly version: number;
  readonly fingerprint: string;
  readonly size: number;
  /** Each named type once. The key is its name, with `~2` and so on where imports repeat one. */
  readonly types: Readonly<Record<string, Definition>>;
}

export interface Ordered {
  readonly bigEndian?: true;
}

export interface IntegerType extends Ordered {
  readonly kind: "integer";
  readonly bits: number;
  readonly signed: boolean;
  readonly number?: true;
}

export interface FloatType extends Ordered {
  readonly kind: "float";
  readonly bits: 32 | 64;
}

export interface StringType {
  readonly kind: "string";
  readonly size: number;
  readonly encoding?: "ascii" | "latin1";
  readonly pad?: "space";
  readonly strict?: true;
}

export interface DecimalType extends Ordered {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
}

export type ScalarType =
  | IntegerType
  | StringType
  | DecimalType
  | FloatType
  | ({ readonly kind: "date" | "timestamp" } & Ordered)
  | { readonly kind: "bytes"; readonly size: number }
  | { readonly kind: "bool" | "bit" }
  | { readonly kind: "uuid" };

/** An array has exactly `length` elements, a list up to that many. The order is its count's. */
export interface SequenceType<Named> extends Ordered {
  readonly kind: "array" | "list";
  readonly length: number;
  readonly element: Type<Named>;
  readonly typed?: true;
}

export interface OptionalType<Named> {
  readonly kind: "optional";
  readonly value: Type<Named>;
}

export interface Reference extends Ordered {
  readonly kind: "enum" | "record" | "union";
  readonly key: string;
}

export type Type<Named = Reference> =
  ScalarType | SequenceType<Named> | OptionalType<Named> | Named;

/** The default of a field's innermost type. Numbers that JSON cannot hold are strings. */
export type Literal = string | number | boolean;

export interface Renamed {
  readonly name: string;
  /** Earlier names. */
  readonly was?: readonly string[];
}

/** Where a member of `bits` lies in the unit at its field's offset. */
export interface BitPlace extends Ordered {
  readonly unitSize: number;
  readonly shift: number;
}

export interface Field<Named = Reference> extends Renamed {
  readonly offset: number;
  readonly type: Type<Named>;
  readonly bits?: BitPlace;
  readonly default?: Literal;
}

export interface RecordDefinition<Named = Reference> extends Renamed {
  readonly kind: "record";
  readonly size: number;
  /** Only under `@aligned`. */
  readonly alignment?: number;
  readonly fields: readonly Field<Named>[];
}

export interface Member extends Renamed {
  readonly number: number;
}

export interface Arm<Named = Reference> extends Member {
  readonly type?: Type<Named>;
}

/** A protocol is a union with a little-endian `u16` tag, whose frames are not padded to `size`. */
export interface UnionDefinition<Named = Reference> extends Renamed, Ordered {
  readonly kind: "union" | "protocol";
  readonly size: number;
  readonly tagSize: number;
  readonly arms: readonly Arm<Named>[];
}

export interface EnumDefinition {
  readonly kind: "enum";
  readonly name: string;
  readonly bits: number;
  readonly signed: boolean;
  readonly open?: true;
  readonly members: readonly Member[];
}

export type Definition<Named = Reference> =
  RecordDefinition<Named> | UnionDefinition<Named> | EnumDefinition;
