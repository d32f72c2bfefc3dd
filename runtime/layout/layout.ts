// A layout as plain JSON. The types take a parameter for how one type names another: by key here,
// and by a direct link in shape.ts. Sizes and offsets count bytes. A flag is true or left out.

/** Where every part of a record, union or protocol lies in its bytes, as plain JSON. */
export interface Layout {
  /** The key in `types` of the record, union or protocol that this is the layout of. */
  readonly name: string;
  /** The schema's version, or 0 for a draft. */
  readonly version: number;
  /** 16 hex digits that change whenever the meaning of the bytes does. */
  readonly fingerprint: string;
  /** The size of one value in bytes, without any tail. */
  readonly size: number;
  /** Each named type once. The key is its name, with `~2` and so on where imports repeat one. */
  readonly types: Readonly<Record<string, Definition>>;
}

export interface Ordered {
  /** Whether the most significant byte comes first. */
  readonly bigEndian?: true;
}

/** The size and sign of an integer, an enum or a tag. */
export interface Width {
  readonly bits: number;
  readonly signed: boolean;
}

export interface IntegerType extends Ordered, Width {
  readonly kind: "integer";
  readonly number?: true;
  /** Under `@ref`: the name of the type in whose file this is an index. */
  readonly ref?: string;
}

export interface FloatType extends Ordered {
  readonly kind: "float";
  readonly bits: 16 | 32 | 64;
}

/** Only UTF-16 has a byte order. */
export interface StringType extends Ordered {
  readonly kind: "string";
  readonly size: number;
  readonly encoding?: "ascii" | "latin1" | "utf16" | "windows1252" | "ebcdic";
  /** A number is any byte but those of NUL and of a space. */
  readonly pad?: "space" | number;
  readonly strict?: true;
}

/** `string(..)`: a pointer to text in the tail. */
export interface TailStringType extends Omit<StringType, "kind" | "size" | "pad"> {
  readonly kind: "tailString";
}

export interface DecimalType extends Ordered {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
  /** How the count is stored, unless that is the usual integer. */
  readonly stored?: Width | "comp3";
}

export interface DateType extends Ordered {
  readonly kind: "date";
  readonly stored?: Width;
}

export interface TimestampType extends Ordered {
  readonly kind: "timestamp";
  /** Left out for milliseconds. */
  readonly unit?: "s" | "us" | "ns";
  readonly stored?: Width;
}

export type ScalarType =
  | IntegerType
  | StringType
  | TailStringType
  | { readonly kind: "tailBytes" }
  | DecimalType
  | FloatType
  | DateType
  | TimestampType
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

/** `[T; ..]`: a pointer to elements in the tail. */
export interface TailListType<Named> {
  readonly kind: "tailList";
  readonly element: Type<Named>;
  readonly typed?: true;
}

export interface OptionalType<Named> {
  readonly kind: "optional";
  readonly value: Type<Named>;
  /** Under `@null`: the stored bytes that mean null, in hex. There is then no presence byte. */
  readonly null?: string;
}

export interface Reference extends Ordered {
  readonly kind: "enum" | "record" | "union";
  readonly key: string;
}

export type Type<Named = Reference> =
  ScalarType | SequenceType<Named> | TailListType<Named> | OptionalType<Named> | Named;

/** The default of a field's innermost type. Numbers that JSON cannot hold are strings. */
export type Literal = string | number | boolean;

export interface Renamed {
  /** The name that the schema gives it. */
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
  /** Tells a record from the other definitions. */
  readonly kind: "record";
  /** The size of the record in bytes, with its padding. */
  readonly size: number;
  /** Only under `@aligned`. */
  readonly alignment?: number;
  /** The fields, in the order of their offsets. */
  readonly fields: readonly Field<Named>[];
}

export interface Member extends Renamed {
  readonly number: number;
}

export interface Arm<Named = Reference> extends Member {
  readonly type?: Type<Named>;
  /** Only a protocol's call has this. Its `type` is left out for the reply `()`. */
  readonly reply?: { readonly type?: Type<Named> };
}

/** A protocol is a union with a little-endian `u16` tag, whose frames are not padded to `size`. */
export interface UnionDefinition<Named = Reference> extends Renamed, Ordered {
  /** Tells a union or a protocol from the other definitions. */
  readonly kind: "union" | "protocol";
  /** The size of the tag and the largest arm, or of a protocol's largest frame, in bytes. */
  readonly size: number;
  /** The size of the tag, in bytes. */
  readonly tagSize: number;
  /** Only under `@aligned`. The arms start at this offset, if it is past the tag. */
  readonly alignment?: number;
  /** A union's arms, or a protocol's messages and calls. */
  readonly arms: readonly Arm<Named>[];
}

export interface EnumDefinition {
  /** Tells an enum from the other definitions. */
  readonly kind: "enum";
  /** The name that the schema gives it. */
  readonly name: string;
  /** The width of its integer. */
  readonly bits: number;
  /** Whether its integer has a sign. */
  readonly signed: boolean;
  /** Whether a number without a name is a value too. */
  readonly open?: true;
  /** The names, with their numbers. */
  readonly members: readonly Member[];
}

/** One named type of a layout. */
export type Definition<Named = Reference> =
  RecordDefinition<Named> | UnionDefinition<Named> | EnumDefinition;
