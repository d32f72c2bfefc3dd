// The one table of the types that hold no others. Code that depends on the kind of a scalar, the width
// of a float or the encoding of a string switches on it without a default, so that a new one is a
// compile error wherever it is not handled.
import { f32, f64 } from "../buffer/checks.js";
import { comp3Size } from "../buffer/comp3.js";
import { f16, getFloat16, roundToHalf, setFloat16 } from "../buffer/half.js";
import { POINTER_BYTES } from "../buffer/tail.js";
import { type CountedType, storageOf } from "./counts.js";
import type { FloatType, Ordered, ScalarType, StringType, Width } from "./layout.js";

export type ScalarKind = ScalarType["kind"];
export type FloatBits = FloatType["bits"];
/** A layout leaves `utf8` out. */
export type Encoding = NonNullable<StringType["encoding"]> | "utf8";

interface ScalarFacts<Type> {
  /** Whether it is stored as numbers whose bytes have an order. */
  hasByteOrder(type: Type): boolean;
  /** In bytes: a fraction for a sub-byte type. */
  size(type: Type): number;
  /** As a schema spells it, without attributes. */
  spelling(type: Type): string;
  /** Its part of a fingerprint. Stored data depends on this, so it can never change. */
  canonical(type: Type): string;
}

/** Gives a byte order as a canonical form has it. One byte has none, and neither has a sub-byte type. */
export function orderSuffix(size: number, { bigEndian }: Ordered): string {
  if (size < 2 || !Number.isInteger(size)) return "";
  return bigEndian ? "be" : "le";
}

function unordered<Type>(
  size: (type: Type) => number,
  spelling: (type: Type) => string,
): ScalarFacts<Type> {
  return { hasByteOrder: () => false, size, spelling, canonical: spelling };
}

function numeric<Type extends Ordered & { bits: number }>(
  spelling: (type: Type) => string,
): ScalarFacts<Type> {
  return {
    hasByteOrder: () => true,
    size: ({ bits }) => bits / 8,
    spelling,
    canonical: (type) => spelling(type) + orderSuffix(type.bits / 8, type),
  };
}

function counted<Type extends CountedType>(spelling: (type: Type) => string): ScalarFacts<Type> {
  function size(type: CountedType): number {
    if (type.kind === "decimal" && type.stored === "comp3") return comp3Size(type.precision);
    return (storageOf(type) as Width).bits / 8;
  }
  return {
    hasByteOrder: ({ stored }) => stored !== "comp3",
    size,
    spelling,
    canonical(type) {
      const [name, order] = [spelling(type).replace(" ", ""), orderSuffix(size(type), type)];
      const { stored } = type;
      if (stored === undefined) return name + order;
      return `stored(${stored === "comp3" ? stored : spellWidth(stored) + order},${name})`;
    },
  };
}

function canonicalEncoding(type: Pick<StringType, "encoding" | "bigEndian">): string {
  return encodingOf(type) + (type.encoding === "utf16" ? orderSuffix(2, type) : "");
}

const kindOf = ({ kind }: ScalarType): string => kind;

const SCALARS: { readonly [Kind in ScalarKind]: ScalarFacts<ScalarType & { kind: Kind }> } = {
  integer: /* @__PURE__ */ numeric(spellWidth),
  float: /* @__PURE__ */ numeric(({ bits }) => `f${bits}`),
  decimal: /* @__PURE__ */ counted(({ precision, scale }) => `decimal(${precision}, ${scale})`),
  date: /* @__PURE__ */ counted(kindOf),
  timestamp: /* @__PURE__ */ counted(({ unit }) => (unit ? `timestamp(${unit})` : "timestamp")),
  string: {
    hasByteOrder: ({ encoding }) => encoding === "utf16",
    size: ({ size }) => size,
    spelling: ({ size }) => `string(${size})`,
    canonical: (type) =>
      `string(${type.size},${canonicalEncoding(type)},${spellPadding(type.pad ?? "nul")})`,
  },
  tailString: {
    hasByteOrder: ({ encoding }) => encoding === "utf16",
    size: () => POINTER_BYTES,
    spelling: () => "string(..)",
    canonical: (type) => `string(..,${canonicalEncoding(type)})`,
  },
  tailBytes: /* @__PURE__ */ unordered(
    () => POINTER_BYTES,
    () => "bytes(..)",
  ),
  bytes: /* @__PURE__ */ unordered(
    ({ size }) => size,
    ({ size }) => `bytes(${size})`,
  ),
  bool: /* @__PURE__ */ unordered(() => 1, kindOf),
  bit: /* @__PURE__ */ unordered(() => 1 / 8, kindOf),
  uuid: /* @__PURE__ */ unordered(() => 16, kindOf),
};

export function isScalarKind(kind: unknown): kind is ScalarKind {
  return typeof kind === "string" && Object.hasOwn(SCALARS, kind);
}

export function scalarFacts({ kind }: ScalarType): ScalarFacts<ScalarType> {
  return SCALARS[kind];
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
  /** The bits that `@null(nan)` writes. */
  readonly quietNan: bigint;
}

export const FLOATS: Readonly<Record<FloatBits, FloatFacts>> = {
  16: { round: roundToHalf, check: f16, get: getFloat16, set: setFloat16, quietNan: 0x7e00n },
  32: {
    round: (value) => Math.fround(value),
    check: f32,
    get: (view, at, little) => view.getFloat32(at, little),
    set: (view, at, value, little) => view.setFloat32(at, value, little),
    quietNan: 0x7fc00000n,
  },
  64: {
    round: (value) => value,
    check: f64,
    get: (view, at, little) => view.getFloat64(at, little),
    set: (view, at, value, little) => view.setFloat64(at, value, little),
    quietNan: 0x7ff8000000000000n,
  },
};

interface EncodingFacts {
  /** The byte of a space, which in UTF-16 is the whole unit. */
  readonly space: number;
  /** The most bytes of UTF-8 that each of its bytes can need. */
  readonly utf8Growth: number;
}

export const ENCODINGS: Readonly<Record<Encoding, EncodingFacts>> = {
  utf8: { space: 0x20, utf8Growth: 1 },
  ascii: { space: 0x20, utf8Growth: 1 },
  latin1: { space: 0x20, utf8Growth: 2 },
  utf16: { space: 0x20, utf8Growth: 1.5 },
  windows1252: { space: 0x20, utf8Growth: 3 },
  ebcdic: { space: 0x40, utf8Growth: 2 },
};

/** Gives the byte that pads a string, which in UTF-16 is the whole unit. */
export function paddingOf(type: StringType): number {
  return type.pad === "space" ? ENCODINGS[encodingOf(type)].space : (type.pad ?? 0);
}

export function spellPadding(pad: string | number): string {
  return typeof pad === "string" ? pad : `0x${pad.toString(16).padStart(2, "0")}`;
}

/** Says why a string cannot have its size, encoding and padding together, if it cannot. */
export function stringConflict(type: StringType): string | undefined {
  const { size, encoding, pad } = type;
  if (encoding === "utf16" && size % 2 !== 0)
    return `UTF-16 takes an even number of bytes, not ${size}`;
  if (typeof pad !== "number") return undefined;
  if (encoding === "utf16") return "UTF-16 is padded only with NUL or spaces";
  return !encoding && pad >= 0x80 && pad <= 0xf4
    ? `${spellPadding(pad)} can be part of a character in UTF-8`
    : undefined;
}

export function encodingOf(type: Pick<StringType, "encoding">): Encoding {
  return type.encoding ?? "utf8";
}
