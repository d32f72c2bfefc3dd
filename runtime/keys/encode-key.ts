// Takes a key from the stored bytes of a record, without decoding the record.
import { ANY_START, type Tail } from "../buffer/tail.js";
import type { Key } from "../codec.js";
import { FixrecError } from "../errors.js";
import { bitFieldAccess } from "../layout/bit-fields.js";
import type { Layout, StringType, TailStringType } from "../layout/layout.js";
import { presenceOf } from "../layout/nulls.js";
import { scalarAccess } from "../layout/scalar-access.js";
import { encodingOf } from "../layout/scalars.js";
import { isCoded, isLittle, presenceSize, widthOf } from "../layout/shape.js";
import {
  END_MARK,
  type KeyBytes,
  MAX_KEY_BYTES,
  MAX_KEY_VALUE_BYTES,
  NULL_MARK,
  VALUE_MARK,
} from "./key-bytes.js";
import { describeKey, type KeyField, keyFieldsOf, keyWidthOf } from "./key-fields.js";

/** Overwrites `out` with the key of the record at `at`, and gives whether a field of it is null. */
export type EncodeKey = (
  view: DataView,
  at: number,
  tail: Tail | undefined,
  out: KeyBytes,
) => boolean;

/**
 * Adds the value at `at` to a key, and gives its size in bytes, or `IS_NULL`. A value that is too
 * large for any key need not be added.
 */
type AddValue = (view: DataView, at: number, tail: Tail | undefined, out: KeyBytes) => number;

const IS_NULL = -1;

/** The encoder throws `invalid-value` for a key that is too large. It leaves the tail's turn as it is. */
export function keyEncoder(layout: Layout, key: Key): EncodeKey {
  const parts = keyFieldsOf(layout, key).map((keyField) => ({
    offset: keyField.field.offset,
    add: fieldAdder(keyField),
    path: keyField.path,
  }));
  return (view, at, tail, out) => {
    out.length = 0;
    let valueBytes = 0;
    let hasNull = false;
    for (let i = 0; i < parts.length; i++) {
      const { offset, add, path } = parts[i]!;
      const size = add(view, at + offset, tail, out);
      if (size === IS_NULL) hasNull = true;
      else valueBytes += size;
      if (valueBytes > MAX_KEY_VALUE_BYTES || out.length > MAX_KEY_BYTES) tooLarge(key, path);
    }
    return hasNull;
  };
}

function tooLarge(key: Key, path: string): never {
  const reason = `the key ${describeKey(key)} would have more than 1,024 bytes, which is the most that a key holds`;
  throw new FixrecError("invalid-value", reason, { path });
}

function fieldAdder(keyField: KeyField): AddValue {
  const { optional, path } = keyField;
  const add = valueAdder(keyField);
  if (!optional) return add;
  const { isPresent } = presenceOf(optional, path);
  const skip = presenceSize(optional);
  return (view, at, tail, out) => {
    const hasValue = isPresent(view, at);
    out.addByte(hasValue ? VALUE_MARK : NULL_MARK);
    return hasValue ? add(view, at + skip, tail, out) : IS_NULL;
  };
}

function valueAdder(keyField: KeyField): AddValue {
  const { type, path } = keyField;
  switch (type.kind) {
    case "string":
      return fixedTextAdder(type, path);
    case "tailString":
      return tailTextAdder(type, path);
    case "bytes":
      return bytesAdder(type.size, false, false);
    case "uuid":
      return bytesAdder(16, false, false);
    case "tailBytes":
      return (view, at, tail, out) => {
        const start = findContent(view, at, tail!, path);
        const { length, view: content } = tail!;
        if (length > MAX_KEY_VALUE_BYTES) return length;
        for (let i = 0; i < length; i++) out.addEscaped(content.getUint8(start + i));
        out.addByte(END_MARK);
        return length;
      };
    case "integer":
    case "enum":
    case "bool":
    case "bit":
    case "decimal":
    case "date":
    case "timestamp":
      return numberAdder(keyField);
  }
}

function numberAdder({ field, type, path }: KeyField): AddValue {
  const { bits, signed } = keyWidthOf(type);
  const size = bits / 8;
  const from =
    (read: (view: DataView, at: number) => number | bigint): AddValue =>
    (view, at, _, out) => {
      out.addInteger(read(view, at), size, signed);
      return size;
    };
  if (isCoded(type) && field.bits) {
    const { read } = bitFieldAccess(field.bits, widthOf(type));
    return from(type.kind === "bool" ? (view, at) => Math.sign(read(view, at)) : read);
  }
  // Any byte but 0 reads as true, and a packed decimal has several spellings of one value.
  if (type.kind === "bool") return from((view, at) => Math.sign(view.getUint8(at)));
  if (type.kind === "decimal" && type.stored === "comp3") {
    const { read } = scalarAccess(type, path);
    return from((view, at) => BigInt((read(view, at) as string).replace(".", "")));
  }
  return bytesAdder(size, isLittle(type), signed);
}

function bytesAdder(size: number, isReversed: boolean, signed: boolean): AddValue {
  const [first, step] = isReversed ? [size - 1, -1] : [0, 1];
  return (view, at, _, out) => {
    const bytes = out.reserve(size);
    const start = out.length;
    for (let i = 0; i < size; i++) bytes[start + i] = view.getUint8(at + first + i * step);
    if (signed) bytes[start]! ^= 0x80;
    out.length = start + size;
    return size;
  };
}

/** Gives the offset of a pointer's content, whatever its turn, and sets `tail.length`. */
function findContent(view: DataView, at: number, tail: Tail, path: string): number {
  const { next } = tail;
  tail.next = ANY_START;
  try {
    return tail.follow(view, at, path);
  } finally {
    tail.next = next;
  }
}

function extendsAscii(type: StringType | TailStringType): boolean {
  return encodingOf(type) !== "utf16" && encodingOf(type) !== "ebcdic";
}

/**
 * Adds text that is all ASCII as `addText` would, and gives its length. It ends after `size` bytes,
 * or before the byte `stop`. For any other text it adds nothing and gives -1.
 */
function addAscii(view: DataView, at: number, size: number, stop: number, out: KeyBytes): number {
  const bytes = out.reserve(size + 1);
  const start = out.length;
  let length = 0;
  for (; length < size; length++) {
    const byte = view.getUint8(at + length);
    if (byte === stop) break;
    if (byte >= 0x80) return -1;
    bytes[start + length] = byte + 1;
  }
  bytes[start + length] = END_MARK;
  out.length = start + length + 1;
  return length;
}

function fixedTextAdder(type: StringType, path: string): AddValue {
  const { read } = scalarAccess(type, path);
  const addDecoded: AddValue = (view, at, _, out) => {
    const text = read(view, at) as string;
    if (text.length <= MAX_KEY_VALUE_BYTES) out.addText(text);
    return Math.min(type.size, storedSize(text, type));
  };
  if (!extendsAscii(type)) return addDecoded;
  const padding = type.pad === "space" ? 32 : type.pad;
  return (view, at, tail, out) => {
    let { size } = type;
    if (padding !== undefined) {
      for (size = 0; size < type.size && view.getUint8(at + size) !== 0;) size++;
      while (size > 0 && view.getUint8(at + size - 1) === padding) size--;
    }
    const length = addAscii(view, at, Math.min(size, MAX_KEY_VALUE_BYTES + 1), 0, out);
    return length >= 0 ? length : addDecoded(view, at, tail, out);
  };
}

/** Gives the bytes that a text takes in its field, without the padding. */
function storedSize(text: string, type: StringType): number {
  const encoding = encodingOf(type);
  if (encoding !== "utf8") return encoding === "utf16" ? 2 * text.length : text.length;
  let size = 0;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    size += unit < 0x80 ? 1 : unit < 0x800 || (unit & 0xf800) === 0xd800 ? 2 : 3;
  }
  return size;
}

function tailTextAdder(type: TailStringType, path: string): AddValue {
  const { read } = scalarAccess(type, path);
  const mayBeAscii = extendsAscii(type);
  return (view, at, tail, out) => {
    const start = findContent(view, at, tail!, path);
    const { length, next } = tail!;
    if (length > MAX_KEY_VALUE_BYTES) return length;
    if (mayBeAscii && addAscii(tail!.view, start, length, -1, out) >= 0) return length;
    tail!.next = start;
    try {
      out.addText(read(view, at, tail) as string);
    } finally {
      tail!.next = next;
    }
    return length;
  };
}
