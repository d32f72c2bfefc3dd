// How the bytes of a recorded layout read as today's value, as data that every back end prints.
// `from` and `source` are always the recorded side. `to` and `target` are today's own shapes, so the
// notes know them.
import type {
  EnumDefinition,
  FloatType,
  IntegerType,
  Layout,
  Member,
} from "../../../runtime/layout/layout.js";
import {
  type ArmShape,
  type Defaulted,
  type ElementsShape,
  type EnumLink,
  type FieldShape,
  type OptionalShape,
  type RecordShape,
  type RootShape,
  type Shape,
  type TextShape,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import type { Quantity } from "../../../runtime/version/scalar-rules.js";

interface Change<Kind extends string, From = Shape, To = Shape> {
  readonly kind: Kind;
  readonly from: From;
  readonly to: To;
}

/** How one stored type reads as today's. No reading narrows, so only damaged bytes make one fail. */
export type Reading =
  /** Today's reader of `to` reads these bytes. */
  | Change<"same">
  /** Today's count is the stored one, which must be in the range of `from`, times `factor`. */
  | (Change<"count", Quantity, Quantity> & { readonly factor: bigint })
  /** The stored number is today's. */
  | Change<"float", IntegerType | FloatType, FloatType>
  /** Between `bit` and `bool`: anything but zero is true. */
  | Change<"flag">
  | (Change<"enum", EnumLink, EnumLink> & { readonly reader: EnumReader })
  /** The text of `from`, without any `trim` characters at its end, which are padding today. */
  | (Change<"text", TextShape, TextShape> & Trimming & { readonly trim: string | undefined })
  /** `bytes(n)` that are `bytes(..)` today. */
  | Change<"bytes">
  /** Null where `from` says so, and otherwise `value`. */
  | (Change<"optional", OptionalShape, OptionalShape> & { readonly value: Reading })
  /** A value that has become optional, and so is never null. */
  | (Change<"present", Shape, OptionalShape> & { readonly value: Reading })
  /** The stored elements, and then the `added` ones of an array that has grown. */
  | (Change<"elements", ElementsShape, ElementsShape> & {
      readonly element: Reading;
      readonly added: (Defaulted & { readonly count: number }) | undefined;
    })
  | (Change<"nested"> & { readonly reader: RootReader });

/** The readings of some kinds. */
export type ReadingOf<Kind> = Extract<Reading, { kind: Kind }>;

/** Whatever is printed as a function of its own. */
interface Printed {
  /** An identifier such as `Trade_v1`, which nothing else in the module's pairing has. */
  readonly id: string;
  /** The first version that needs it. */
  readonly version: number;
}

/** If `from` is open, so is `to`, and every number keeps its meaning. If not, any other is damage. */
export interface EnumReader extends Printed, Change<"enum", EnumDefinition, EnumDefinition> {
  readonly members: readonly { readonly source: Member; readonly target: Member }[];
}

interface Trimming {
  /** Whether some text, at any depth, can end with what is padding today, and so lose that end. */
  readonly trims: boolean;
}

export interface KeptField {
  readonly source: FieldShape;
  readonly target: FieldShape;
  readonly reading: Reading;
}

export interface SkippedField {
  readonly source: FieldShape;
  readonly skip: Skip;
}

export interface RecordReader
  extends Printed, Trimming, Change<"record", RecordShape, RecordShape> {
  /** In the old order, which is that of the content in the tail. */
  readonly steps: readonly (KeptField | SkippedField)[];
  /** Today's fields that take their defaults. */
  readonly added: readonly FieldShape[];
}

export interface UnionReader extends Printed, Trimming, Change<"union", UnionShape, UnionShape> {
  /** Every old arm. One without a value has no reading. */
  readonly arms: readonly {
    readonly source: ArmShape;
    readonly target: ArmShape;
    readonly reading: Reading | undefined;
  }[];
}

export type RootReader = RecordReader | UnionReader;

/** How to pass over the content of a removed field. Each pointer is checked, and no content is. */
export type Skip =
  | { readonly kind: "content"; readonly from: Shape }
  | { readonly kind: "optional"; readonly from: OptionalShape; readonly value: Skip }
  /** `element` is undefined where the elements hold no pointers. */
  | { readonly kind: "elements"; readonly from: ElementsShape; readonly element: Skip | undefined }
  | { readonly kind: "nested"; readonly from: Shape; readonly skipper: Skipper };

export type Skipper = Printed &
  (
    | {
        readonly kind: "record";
        readonly from: RecordShape;
        readonly fields: readonly SkippedField[];
      }
    | {
        readonly kind: "union";
        readonly from: UnionShape;
        readonly arms: readonly { readonly source: ArmShape; readonly skip: Skip | undefined }[];
      }
  );

/** A record or a union as an earlier version stored it. */
export interface OlderVersion {
  /** Has the version's number, fingerprint and size. */
  readonly layout: Layout;
  readonly from: RootShape;
  /** Undefined where today's reader reads these bytes. */
  readonly reader: RootReader | undefined;
}
