// The one table of the types that hold no others. Code that depends on the kind of a scalar, the width
// of a float or the encoding of a string switches on it without a default, so that a new one is a
// compile error wherever it is not handled.
import { f32, f64 } from "../buffer/checks.js";
import { decimalSize } from "../buffer/decimal.js";
import { ASCII, LATIN1 } from "../buffer/text-rules.js";
import type { FloatType, ScalarType, StringType } from "./layout.js";

export type ScalarKind = ScalarType["kind"];
export type FloatBits = FloatType["bits"];
/** A layout leaves `utf8` out. */
export type Encoding = NonNullable<StringType["encoding"]> | "utf8";

interface ScalarFacts<Type> {
  /** Whether it is stored as one number, whose bytes have an order. */
  readonly hasByteOrder: boolean;
  /** In bytes: a fraction for a sub-byte type. */
  size(type: Type): number;
  /** As a schema spells it, without attributes. */
  spelling(type: Type): string;
  /** Its part of a fingerprint, without the byte order, where that is not its spelling. It can never change. */
  canonical?(type: Type): string;
}

/** A type that takes no arguments. */
function plain(size: number, hasByteOrder: boolean): ScalarFacts<ScalarType> {
  return { hasByteOrder, size: () => size, spelling: ({ kind }) => kind };
}

const SCALARS: { readonly [Kind in ScalarKind]: ScalarFacts<ScalarType & { kind: Kind }> } = {
  integer: { hasByteOrder: true, size: ({ bits }) => bits / 8, spelling: spellWidth },
  float: { hasByteOrder: true, size: ({ bits }) => bits / 8, spelling: ({ bits }) => `f${bits}` },
  decimal: {
    hasByteOrder: true,
    size: ({ precision }) => decimalSize(precision),
    spelling: ({ precision, scale }) => `decimal(${precision}, ${scale})`,
    canonical: ({ precision, scale }) => `decimal(${precision},${scale})`,
  },
  string: {
    hasByteOrder: false,
    size: ({ size }) => size,
    spelling: ({ size }) => `string(${size})`,
    canonical: (type) => `string(${type.size},${encodingOf(type)},${type.pad ?? "nul"})`,
  },
  bytes: {
    hasByteOrder: false,
    size: ({ size }) => size,
    spelling: ({ size }) => `bytes(${size})`,
  },
  bool: /* @__PURE__ */ plain(1, false),
  bit: /* @__PURE__ */ plain(1 / 8, false),
  uuid: /* @__PURE__ */ plain(16, false),
  date: /* @__PURE__ */ plain(4, true),
  timestamp: /* @__PURE__ */ plain(8, true),
};

export function isScalarKind(kind: unknown): kind is ScalarKind {
  return typeof kind === "string" && Object.hasOwn(SCALARS, kind);
}

export function scalarFacts({ kind }: ScalarType): ScalarFacts<ScalarType> {
  return SCALARS[kind];
}

/** The size and sign of an integer, an enum or a tag. */
export interface Width {
  readonly bits: number;
  readonly signed: boolean;
}

export function spellWidth({ bits, signed }: Width): string {
  return `${signed ? "i" : "u"}${bits}`;
}

interface FloatFacts {
  /** Gives the nearest number that the type holds. */
  readonly round: (value: number) => number;
  /** Gives the value back, or throws `invalid-value` if it is no number or would overflow. */
  readonly check: (value: unknown, path: string) => number;
  readonly get: (view: DataView, at: number, little: boolean) => number;
  readonly set: (view: DataView, at: number, value: number, little: boolean) => void;
}

export const FLOATS: Readonly<Record<FloatBits, FloatFacts>> = {
  32: {
    round: (value) => Math.fround(value),
    check: f32,
    get: (view, at, little) => view.getFloat32(at, little),
    set: (view, at, value, little) => view.setFloat32(at, value, little),
  },
  64: {
    round: (value) => value,
    check: f64,
    get: (view, at, little) => view.getFloat64(at, little),
    set: (view, at, value, little) => view.setFloat64(at, value, little),
  },
};

/** Each encoding's flag among the rules that `readText` and `writeText` take. */
export const ENCODING_RULES: Readonly<Record<Encoding, number>> = {
  utf8: 0,
  ascii: ASCII,
  latin1: LATIN1,
};

export function encodingOf(type: StringType): Encoding {
  return type.encoding ?? "utf8";
}
