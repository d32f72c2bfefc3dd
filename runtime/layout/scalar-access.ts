// How the interpreter reads and writes the types that hold no others.
import * as $ from "../codegen.js";
import { bigRangeOf, countRangeOf, isFineTime, storageOf, unitOf } from "./counts.js";
import type {
  DateType,
  DecimalType,
  EnumDefinition,
  TailStringType,
  TimestampType,
} from "./layout.js";
import { encodingOf, FLOATS } from "./scalars.js";
import {
  type CodedShape,
  isCoded,
  isLittle,
  nameList,
  rangeOf,
  type Shape,
  sizeOf,
  textRules,
  type TextShape,
  type Width,
  widthOf,
} from "./shape.js";

/** Reads and writes one type. Only a type that holds a pointer needs `tail`. */
export interface Access<T = unknown> {
  read(this: void, view: DataView, at: number, tail?: $.Tail): T;
  write(this: void, view: DataView, at: number, value: T, tail?: $.Tail): void;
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

export function integerAccess(size: number, signed: boolean, little: boolean): Access<number> {
  return {
    read: (view, at) => $.getInteger(view, at, size, signed, little),
    write: (view, at, code) => $.setInteger(view, at, size, code, little),
  };
}

/** Gives the access to an integer of any whole bytes, as a bigint that the caller checks. */
export function wideIntegerAccess({ bits, signed }: Width, little: boolean): Access<bigint> {
  return {
    read: (view, at) => $.getWideInteger(view, at, bits / 8, signed, little),
    write: (view, at, value) => $.setWideInteger(view, at, bits / 8, value, little),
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
  if (shape.kind === "integer" && shape.bits > 64) {
    const [min, max] = bigRangeOf(shape);
    const { read, write } = wideIntegerAccess(shape, little);
    return { read, write: (view, at, value) => write(view, at, $.bigint(value, min, max, path)) };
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
    case "string":
    case "tailString":
      return textAccess(shape, path);
    case "tailBytes":
      return {
        read: (view, at, tail) => $.readTailBytes(view, at, tail!, path),
        write: (view, at, value, tail) => $.writeTailBytes(view, at, tail!, value, path),
      };
    case "bytes":
      return {
        read: (view, at) => $.readBytes(view, at, shape.size),
        write: (view, at, value) => $.writeBytes(view, at, shape.size, value, path),
      };
    case "uuid":
      return { read: $.readUuid, write: (view, at, value) => $.writeUuid(view, at, value, path) };
    case "date":
      return dateAccess(shape, path);
    case "timestamp":
      return timestampAccess(shape, path);
    case "decimal":
      return decimalAccess(shape, path);
    case "array":
    case "list":
    case "tailList":
    case "optional":
    case "record":
    case "union":
      throw new Error(`${shape.kind} is not a scalar`);
  }
}

/**
 * Gives a function that gives back a scalar as its type would hold it, or throws `invalid-value`.
 */
export function throughBytes(shape: Shape): (value: unknown) => unknown {
  const { read, write } = scalarAccess(shape, "");
  const room = new DataView(new ArrayBuffer(sizeOf(shape)));
  return (value) => {
    write(room, 0, value);
    return read(room, 0);
  };
}

/** `rules` can stand in for the string's own, as when a conversion must not cut it. */
export function textAccess(type: TextShape, path: string, rules = textRules(type)): Access {
  if (type.kind === "tailString") return tailTextAccess(type, path, rules);
  const { size } = type;
  const little = isLittle(type);
  const inCodePage = (page: typeof $.EBCDIC): Access => ({
    read: (view, at) => $.readCodePage(view, at, size, page, rules),
    write: (view, at, value) => $.writeCodePage(view, at, size, page, value, path, rules),
  });
  switch (encodingOf(type)) {
    case "utf8":
    case "ascii":
    case "latin1":
      return {
        read: (view, at) => $.readText(view, at, size, path, rules),
        write: (view, at, value) => $.writeText(view, at, size, value, path, rules),
      };
    case "utf16":
      return {
        read: (view, at) => $.readUtf16(view, at, size, little, path, rules),
        write: (view, at, value) => $.writeUtf16(view, at, size, little, value, path, rules),
      };
    case "windows1252":
      return inCodePage($.WINDOWS_1252);
    case "ebcdic":
      return inCodePage($.EBCDIC);
  }
}

function tailTextAccess(type: TailStringType, path: string, rules: number): Access {
  const little = isLittle(type);
  const inCodePage = (page: typeof $.EBCDIC): Access => ({
    read: (view, at, tail) =>
      $.readCodePage(tail!.view, tail!.follow(view, at, path), tail!.length, page, rules),
    write(view, at, value, tail) {
      const start = $.reserveText(view, at, tail!, value, 1, path);
      $.writeCodePage(tail!.view, start, tail!.next - start, page, value, path, rules);
    },
  });
  switch (encodingOf(type)) {
    case "utf8":
    case "ascii":
    case "latin1":
      return {
        read: (view, at, tail) => $.readTailText(view, at, tail!, path, rules),
        write: (view, at, value, tail) => $.writeTailText(view, at, tail!, value, path, rules),
      };
    case "utf16":
      return {
        read: (view, at, tail) =>
          $.readUtf16(tail!.view, tail!.follow(view, at, path), tail!.length, little, path, rules),
        write(view, at, value, tail) {
          const start = $.reserveText(view, at, tail!, value, 2, path);
          $.writeUtf16(tail!.view, start, tail!.next - start, little, value, path, rules);
        },
      };
    case "windows1252":
      return inCodePage($.WINDOWS_1252);
    case "ebcdic":
      return inCodePage($.EBCDIC);
  }
}

function dateAccess(type: DateType, path: string): Access {
  const { bits, signed } = storageOf(type);
  const little = isLittle(type);
  const [min, max] = countRangeOf(type).map(Number) as [number, number];
  return {
    read: (view, at) => $.dateText($.getCount(view, at, bits / 8, signed, little), path),
    write: (view, at, value) =>
      $.setCount(view, at, bits / 8, $.dateCount(value, min, max, path), little),
  };
}

function timestampAccess(type: TimestampType, path: string): Access {
  const storage = storageOf(type);
  const little = isLittle(type);
  const [min, max] = countRangeOf(type);
  if (isFineTime(type)) {
    const { read, write } = wideIntegerAccess(storage, little);
    return {
      read: (view, at) => $.fineTime(read(view, at), min, max, path),
      write: (view, at, value) => write(view, at, $.bigint(value, min, max, path)),
    };
  }
  const [size, unitMs] = [storage.bits / 8, unitOf(type) === "s" ? 1000 : 1];
  const [first, last] = [Number(min), Number(max)];
  return {
    read:
      type.unit || type.stored
        ? (view, at) =>
            $.timeOfCount($.getCount(view, at, size, storage.signed, little), unitMs, path)
        : (view, at) => $.readTimestamp(view, at, little, path),
    write: (view, at, value) =>
      $.setCount(view, at, size, $.timeCount(value, unitMs, first, last, path), little),
  };
}

function decimalAccess(type: DecimalType, path: string): Access {
  const { precision, scale } = type;
  const storage = storageOf(type);
  if (storage === "comp3")
    return {
      read: (view, at) => $.readComp3(view, at, precision, scale, path),
      write: (view, at, value) => $.writeComp3(view, at, precision, scale, value, path),
    };
  const [little, size, signed] = [isLittle(type), storage.bits / 8, storage.signed];
  return {
    read: (view, at) => $.readDecimal(view, at, precision, scale, little, path, size, signed),
    write: (view, at, value) =>
      $.writeDecimal(view, at, precision, scale, little, value, path, size, signed),
  };
}
