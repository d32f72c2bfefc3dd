// The types that hold no others: an expression that reads one, and a statement that writes one.
import { bigRangeOf } from "../../../runtime/layout/counts.js";
import type { FloatBits } from "../../../runtime/layout/scalars.js";
import {
  isBigInteger,
  isCoded,
  isLittle,
  type Shape,
  spellWidth,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { checkInPlace, checkType, isCheckedInPlace, withVariable } from "./checks.js";
import { at, type Context, type Cursor, quote, TAIL } from "./context.js";
import { bigLiterals, readCounted, writeCounted } from "./counts.js";
import {
  decode,
  encode,
  getBigInteger,
  getInteger,
  orderArgument,
  setBigInteger,
  setInteger,
} from "./integers.js";
import { readString, writeString } from "./text.js";

export function readFloat(bits: FloatBits, cursor: Cursor, little: boolean): string {
  switch (bits) {
    case 16:
      return `$.getFloat16(${cursor.view}, ${at(cursor)}, ${little})`;
    case 32:
    case 64:
      return `${cursor.view}.getFloat${bits}(${at(cursor)}${orderArgument(bits, little)})`;
  }
}

function writeFloat(
  bits: FloatBits,
  cursor: Cursor,
  little: boolean,
  value: string,
  path: string,
): string {
  const set = (number: string): string =>
    `${cursor.view}.setFloat${bits}(${at(cursor)}, ${number}${orderArgument(bits, little)});`;
  switch (bits) {
    case 16:
      return `$.setFloat16(${cursor.view}, ${at(cursor)}, $.f16(${value}, ${quote(path)}), ${little});`;
    case 32:
      return set(`$.f32(${value}, ${quote(path)})`);
    case 64:
      return withVariable(value, (name) => checkType(name, "number", path) + set(name));
  }
}

export function readScalar(shape: Shape, cursor: Cursor, path: string, context: Context): string {
  const little = isLittle(shape);
  const place = `${cursor.view}, ${at(cursor)}`;
  if (shape.kind === "integer" && shape.bits >= 64) {
    if (shape.number)
      return `$.readSafeInteger(${place}, ${shape.signed}, ${little}, ${quote(path)})`;
    return getBigInteger(shape, little, cursor);
  }
  if (isCoded(shape))
    return decode(shape, getInteger(widthOf(shape), little, cursor), path, context);
  switch (shape.kind) {
    case "float":
      return readFloat(shape.bits, cursor, little);
    case "string":
    case "tailString":
      return readString(shape, cursor, path);
    case "tailBytes":
      return `$.readTailBytes(${place}, ${TAIL}, ${quote(path)})`;
    case "bytes":
      return `$.readBytes(${place}, ${shape.size})`;
    case "uuid":
      return `$.readUuid(${place})`;
    case "date":
    case "timestamp":
    case "decimal":
      return readCounted(shape, cursor, path);
    case "array":
    case "list":
    case "tailList":
    case "optional":
    case "record":
    case "union":
      throw new Error(`${shape.kind} is not a scalar`);
  }
}

export function writeScalar(
  shape: Shape,
  cursor: Cursor,
  value: string,
  path: string,
  context: Context,
): string {
  const little = isLittle(shape);
  const place = `${cursor.view}, ${at(cursor)}`;
  const checked = `${value}, ${quote(path)}`;
  if (shape.kind === "integer" && isBigInteger(shape)) {
    const code =
      shape.bits === 64
        ? `$.${spellWidth(shape)}(${checked})`
        : `$.bigint(${value}, ${bigLiterals(bigRangeOf(shape))}, ${quote(path)})`;
    return setBigInteger(shape, little, cursor, code);
  }
  if (isCoded(shape)) {
    const set = (code: string): string => setInteger(widthOf(shape), little, cursor, code);
    if (!isCheckedInPlace(shape)) return set(encode(shape, value, path, context));
    return withVariable(value, (name) => {
      const { check, code } = checkInPlace(shape, name, path);
      return check + set(code);
    });
  }
  switch (shape.kind) {
    case "float":
      return writeFloat(shape.bits, cursor, little, value, path);
    case "string":
    case "tailString":
      return writeString(shape, cursor, value, path);
    case "tailBytes":
      return `$.writeTailBytes(${place}, ${TAIL}, ${checked});`;
    case "bytes":
      return `$.writeBytes(${place}, ${shape.size}, ${checked});`;
    case "uuid":
      return `$.writeUuid(${place}, ${checked});`;
    case "date":
    case "timestamp":
    case "decimal":
      return writeCounted(shape, cursor, value, path);
    case "array":
    case "list":
    case "tailList":
    case "optional":
    case "record":
    case "union":
      throw new Error(`${shape.kind} is not a scalar`);
  }
}
