// How the interpreter reads and writes the types that hold no others.
import * as $ from "../codegen.js";
import type { BitPlace, EnumDefinition } from "./layout.js";
import { FLOATS } from "./scalars.js";
import {
  type CodedShape,
  isCoded,
  isLittle,
  nameList,
  rangeOf,
  type Shape,
  textRules,
  type Width,
  widthOf,
} from "./shape.js";

export interface Access<T = unknown> {
  read(this: void, view: DataView, at: number): T;
  write(this: void, view: DataView, at: number, value: T): void;
}

/** Converts between a value and the integer that stands for it. */
export interface Coder {
  encode(this: void, value: unknown): number;
  decode(this: void, code: number): unknown;
}

export function coderOf(shape: CodedShape, path: string): Coder {
  if (shape.kind === "enum") return enumCoder(shape.definition, path);
  if (shape.kind !== "integer") {
    return { encode: (value) => $.bool(value, path), decode: (code) => code !== 0 };
  }
  const [min, max] = rangeOf(shape);
  return { encode: (value) => $.integer(value, min, max, path), decode: (code) => code };
}

interface MemberTables {
  readonly numbers: Map<unknown, number>;
  readonly names: Map<number, string>;
}

const memberTables = /* @__PURE__ */ new WeakMap<EnumDefinition, MemberTables>();

function enumCoder(definition: EnumDefinition, path: string): Coder {
  const { members, open } = definition;
  const tables = memberTables.get(definition) ?? {
    numbers: new Map(members.map(({ name, number }) => [name, number])),
    names: new Map(members.map(({ name, number }) => [number, name])),
  };
  memberTables.set(definition, tables);
  const [min, max] = rangeOf(definition);
  const choices = nameList(members);
  return {
    encode: (value) =>
      tables.numbers.get(value) ??
      (open ? $.unnamed(value, min, max, choices, path) : $.badName(value, choices, path)),
    decode: (code) => tables.names.get(code) ?? (open ? code : $.badNumber(code, choices, path)),
  };
}

/** The integer in the lowest `bits` bits of `raw`. */
export function lowBits(raw: number, { bits, signed }: Width): number {
  return signed ? (raw << (32 - bits)) >> (32 - bits) : (raw << (32 - bits)) >>> (32 - bits);
}

export function integerAccess(size: number, signed: boolean, little: boolean): Access<number> {
  return {
    read: (view, at) => $.getInteger(view, at, size, signed, little),
    write: (view, at, code) => $.setInteger(view, at, size, code, little),
  };
}

/** The integer of one member of `bits`. Writing keeps the unit's other bits. */
export function bitFieldAccess(place: BitPlace, width: Width): Access<number> {
  const { unitSize, shift } = place;
  const little = isLittle(place);
  const mask = (-1 >>> (32 - width.bits)) << shift;
  return {
    read: (view, at) => lowBits($.getInteger(view, at, unitSize, false, little) >>> shift, width),
    write(view, at, code) {
      const others = $.getInteger(view, at, unitSize, false, little) & ~mask;
      $.setInteger(view, at, unitSize, others | ((code << shift) & mask), little);
    },
  };
}

export function codedAccess(codes: Access<number>, { encode, decode }: Coder): Access {
  return {
    read: (view, at) => decode(codes.read(view, at)),
    write: (view, at, value) => codes.write(view, at, encode(value)),
  };
}

function wideAccess(signed: boolean, asNumber: boolean, little: boolean, path: string): Access {
  if (asNumber) {
    const [min, max] = rangeOf({ bits: 64, signed });
    return {
      read: (view, at) => $.readSafeInteger(view, at, signed, little, path),
      write: (view, at, value) =>
        $.setInteger(view, at, 8, $.integer(value, min, max, path), little),
    };
  }
  return {
    read: (view, at) => $.getBigint(view, at, signed, little),
    write: (view, at, value) =>
      $.setBigint(view, at, (signed ? $.i64 : $.u64)(value, path), little),
  };
}

export function scalarAccess(shape: Shape, path: string): Access {
  const little = isLittle(shape);
  if (shape.kind === "integer" && shape.bits === 64) {
    return wideAccess(shape.signed, shape.number === true, little, path);
  }
  if (isCoded(shape)) {
    const { bits, signed } = widthOf(shape);
    return codedAccess(integerAccess(bits / 8, signed, little), coderOf(shape, path));
  }
  switch (shape.kind) {
    case "float": {
      const { check, get, set } = FLOATS[shape.bits];
      return {
        read: (view, at) => get(view, at, little),
        write: (view, at, value) => set(view, at, check(value, path), little),
      };
    }
    case "string": {
      const rules = textRules(shape);
      return {
        read: (view, at) => $.readText(view, at, shape.size, path, rules),
        write: (view, at, value) => $.writeText(view, at, shape.size, value, path, rules),
      };
    }
    case "bytes":
      return {
        read: (view, at) => $.readBytes(view, at, shape.size),
        write: (view, at, value) => $.writeBytes(view, at, shape.size, value, path),
      };
    case "uuid":
      return { read: $.readUuid, write: (view, at, value) => $.writeUuid(view, at, value, path) };
    case "date":
      return {
        read: (view, at) => $.dateText(view.getInt32(at, little), path),
        write: (view, at, value) => view.setInt32(at, $.date(value, path), little),
      };
    case "timestamp":
      return {
        read: (view, at) => $.readTimestamp(view, at, little, path),
        write: (view, at, value) => $.setInteger(view, at, 8, $.timestamp(value, path), little),
      };
    case "decimal": {
      const { precision, scale } = shape;
      return {
        read: (view, at) => $.readDecimal(view, at, precision, scale, little, path),
        write: (view, at, value) => $.writeDecimal(view, at, precision, scale, little, value, path),
      };
    }
    case "array":
    case "list":
    case "optional":
    case "record":
    case "union":
      throw new Error(`${shape.kind} is not a scalar`);
  }
}
