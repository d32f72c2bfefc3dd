import type { Layout } from "./layout/layout.js";

/** All that is known about one record or union, as one value. */
export interface Codec<T, View = unknown> {
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** The schema's version, or 0 for a draft. */
  readonly version: number;
  /** 16 hex digits that change whenever the meaning of the bytes does. */
  readonly fingerprint: string;
  readonly layout: Layout;
  /** The layouts of the earlier versions that the lock file records, oldest first. */
  readonly history?: readonly Layout[];
  /** For the runtime: the fields that were removed and not renamed, once a version is retired. */
  readonly $removed?: readonly string[];
  /** A generated record's view class. */
  readonly View?: new (bytes: Uint8Array, offset?: number) => View;
  serialize(this: void, value: T): Uint8Array<ArrayBuffer>;
  serialize<B extends Uint8Array>(this: void, value: T, bytes: B, offset?: number): B;
  deserialize(this: void, bytes: Uint8Array, offset?: number): T;
  /** For the runtime, which has checked the bounds itself. */
  $read(this: void, view: DataView, at: number): T;
  /** For the runtime, which has checked the bounds itself. */
  $write(this: void, view: DataView, at: number, value: T): void;
}
