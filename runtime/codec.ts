import type { Tail } from "./buffer/tail.js";
import type { Allocate } from "./buffer/whole.js";
import type { Layout } from "./layout/layout.js";

/** The layout of one record or union, with the functions that write and read it, as one value. */
export interface Codec<T, View = unknown, Query = unknown> {
  /** The type's name in the schema. */
  readonly name: string;
  /** The size of every value in bytes, or for a type with a tail that of its fixed part. */
  readonly size: number;
  /** The schema's version, or 0 for a draft. */
  readonly version: number;
  /** 16 hex digits that change whenever the meaning of the bytes does. */
  readonly fingerprint: string;
  /** The offset and type of each field, as plain data that can be stored as JSON. */
  readonly layout: Layout;
  /** The layouts of the earlier versions that the lock file records, oldest first. */
  readonly history?: readonly Layout[];
  /** For the runtime: the generated readers of those layouts. */
  readonly $readers?: OlderReaders<T>;
  /** For the runtime: the fields that were removed and not renamed, once a version is retired. */
  readonly $removed?: readonly string[];
  /** For the runtime: the keys that `@index` and `@unique` declare. */
  readonly $keys?: readonly Key[];
  /** For the runtime: what turns the value of each `@custom` field in a key into its wire value. */
  readonly $keyToWire?: Readonly<Record<string, (value: never) => unknown>>;
  /** For the type checker alone: the queries that the keys serve. No codec has this member. */
  readonly $query?: Query;
  /** A generated record's view class. */
  readonly View?: new (bytes: Uint8Array, offset?: number) => View;
  /** Gives the value's bytes. Throws `invalid-value` for a field that its type cannot hold. */
  serialize(this: void, value: T): Uint8Array<ArrayBuffer>;
  /**
   * Writes the value into `bytes` at `offset`, and gives `bytes`. Throws `out-of-bounds` if there
   * is no room, and `invalid-value` for a field that its type cannot hold.
   */
  serialize<B extends Uint8Array>(this: void, value: T, bytes: B, offset?: number): B;
  /**
   * Reads the value at `offset`, which is 0 by default. Throws `out-of-bounds` if `bytes` ends too
   * soon, and `invalid-bytes` for bytes that are no value of the type.
   */
  deserialize(this: void, bytes: Uint8Array, offset?: number): T;
  /** Reads the value at byte `at`. It is for the runtime, which has checked the bounds itself. */
  $read(this: void, view: DataView, at: number, tail?: Tail): T;
  /** Writes the value at byte `at`. It is for the runtime, which has checked the bounds itself. */
  $write(this: void, view: DataView, at: number, value: T, tail?: Tail): void;
  /** For the runtime: `$read` in a loop of this type's own, in which the engine can inline it. */
  $readAll?(this: void, view: DataView, at: number, count: number): T[];
  /** For the runtime: the same for `$write`. A type with a tail has neither loop. */
  $writeAll?(this: void, view: DataView, at: number, values: readonly T[], count: number): void;
  /** Gives the whole size of a value in bytes. Only a type with a tail has this. */
  sizeOf?(this: void, value: T): number;
  /** Gives the whole size of the value at `offset`. Only a type with a tail has this. */
  sizeAt?(this: void, bytes: Uint8Array, offset?: number): number;
}

/** A codec whose `serialize` can also ask a function for its bytes, as every generated one can. */
export interface AllocatingCodec<T, View = unknown, Query = unknown> extends Codec<T, View, Query> {
  /** Writes `value` into new bytes. */
  serialize(this: void, value: T): Uint8Array<ArrayBuffer>;
  /** Writes `value` into `bytes`, or into those that a function gives for its size, and gives them back. */
  serialize<B extends Uint8Array>(this: void, value: T, bytes: B | Allocate<B>, offset?: number): B;
}

/** The codec of a type with a tail. Its `size` is that of the fixed part alone. */
export interface TailCodec<T, View = unknown, Query = unknown> extends AllocatingCodec<
  T,
  View,
  Query
> {
  /** Gives the whole size of a value in bytes: its fixed part, 4 bytes, and its tail. */
  sizeOf(this: void, value: T): number;
  /** Gives the whole size of the value at `offset`. Its tail need not be in `bytes` yet. */
  sizeAt(this: void, bytes: Uint8Array, offset?: number): number;
}

/** Generated code that reads the bytes of an earlier version as a value of today. */
export interface OlderReader<T> {
  /** Reads as a codec's `$read` does. It throws for anything that may be damaged. */
  read(this: void, view: DataView, at: number, tail?: Tail): T;
  /** Whether it drops the end of a text that looks like today's padding. */
  readonly trims?: true;
}

/** The readers of earlier versions, by the fingerprint of the layout that each reads. */
export type OlderReaders<T> = Readonly<Partial<Record<string, OlderReader<T>>>>;

/** One or more top-level fields by which a record file finds its records. */
export interface Key {
  readonly fields: readonly string[];
  readonly unique?: true;
}

/** The index of a record in a file of `T`. A plain number can be given for one. */
export type Ref<T> = number & {
  /** For the type checker alone. No value has this member. */
  readonly $refersTo?: T;
};

/** The values from `from` up to `to`, which is left out. Either end may be missing. */
export interface KeyRange<Value> {
  /** The first value of the range. */
  readonly from?: Value | undefined;
  /** The first value past the range. */
  readonly to?: Value | undefined;
}

/**
 * The queries on a `T` that its keys serve: values for the first fields of a key, of which the last
 * may be a range. `Fields` is a union of tuples, one for each key.
 */
export type KeyQuery<T, Fields, Given extends keyof T = never, Found = never> = Fields extends [
  infer Next extends keyof T,
  ...infer Rest,
]
  ? KeyQuery<T, Rest, Given | Next, Found | QueryEndingAt<T, Given, Next>>
  : Found;

/** The other fields are `never`, since a union would otherwise let the fields of two keys mix. */
export type QueryEndingAt<T, Given extends keyof T, Last extends keyof T> = {
  readonly [Name in Given]: T[Name];
} & { readonly [Name in Last]: T[Name] | KeyRange<T[Name]> } & {
  readonly [Name in Exclude<keyof T, Given | Last | keyof typeof Object.prototype>]?: never;
};
