// The types that hold no others: an expression that reads one, and a statement that writes one.
import type { StringType } from "../../../runtime/layout/layout.js";
import type { FloatBits } from "../../../runtime/layout/scalars.js";
import {
  isCoded,
  isLittle,
  type Shape,
  spellWidth,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { checkInteger, checkType, withVariable } from "./checks.js";
import { at, type Context, type Cursor, quote } from "./context.js";
import { decode, encode, getInteger, orderArgument, setInteger } from "./integers.js";

const I32 = { bits: 32, signed: true };
const I64 = { bits: 64, signed: true };

function textRulesArgument({ encoding, pad, strict }: StringType): string {
  const flags = [encoding?.toUpperCase(), pad && "SPACES", strict && "STRICT"].filter(Boolean);
  return flags.length > 0 ? `, ${flags.map((flag) => `$.${flag}`).join(" | ")}` : "";
}

function readFloat(bits: FloatBits, cursor: Cursor, little: boolean): string {
  switch (bits) {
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
    case 32:
      return set(`$.f32(${value}, ${quote(path)})`);
    case 64:
      return withVariable(value, (name) => checkType(name, "number", path) + set(name));
  }
}

export function readScalar(shape: Shape, cursor: Cursor, path: string, context: Context): string {
  const little = isLittle(shape);
  const place = `${cursor.view}, ${at(cursor)}`;
  if (shape.kind === "integer" && shape.bits === 64) {
    if (shape.number)
      return `$.readSafeInteger(${place}, ${shape.signed}, ${little}, ${quote(path)})`;
    return `$.getBigint(${place}, ${shape.signed}, ${little})`;
  }
  if (isCoded(shape))
    return decode(shape, getInteger(widthOf(shape), little, cursor), path, context);
  switch (shape.kind) {
    case "float":
      return readFloat(shape.bits, cursor, little);
    case "string":
      return `$.readText(${place}, ${shape.size}, ${quote(path)}${textRulesArgument(shape)})`;
    case "bytes":
      return `$.readBytes(${place}, ${shape.size})`;
    case "uuid":
      return `$.readUuid(${place})`;
    case "date":
      return `$.dateText(${getInteger(I32, little, cursor)}, ${quote(path)})`;
    case "timestamp":
      return `$.readTimestamp(${place}, ${little}, ${quote(path)})`;
    case "decimal":
      return `$.readDecimal(${place}, ${shape.precision}, ${shape.scale}, ${little}, ${quote(path)})`;
    case "array":
    case "list":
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
  if (shape.kind === "integer" && shape.bits === 64 && !shape.number) {
    return `$.setBigint(${place}, $.${spellWidth(shape)}(${checked}), ${little});`;
  }
  if (shape.kind === "integer" && shape.bits <= 32) {
    return withVariable(
      value,
      (name) => checkInteger(name, shape, path) + setInteger(shape, little, cursor, name),
    );
  }
  if (shape.kind === "bool") {
    return withVariable(
      value,
      (name) =>
        checkType(name, "boolean", path) +
        setInteger(widthOf(shape), little, cursor, `${name} ? 1 : 0`),
    );
  }
  if (isCoded(shape))
    return setInteger(widthOf(shape), little, cursor, encode(shape, value, path, context));
  switch (shape.kind) {
    case "float":
      return writeFloat(shape.bits, cursor, little, value, path);
    case "string":
      return `$.writeText(${place}, ${shape.size}, ${checked}${textRulesArgument(shape)});`;
    case "bytes":
      return `$.writeBytes(${place}, ${shape.size}, ${checked});`;
    case "uuid":
      return `$.writeUuid(${place}, ${checked});`;
    case "date":
      return setInteger(I32, little, cursor, `$.date(${checked})`);
    case "timestamp":
      return setInteger(I64, little, cursor, `$.timestamp(${checked})`);
    case "decimal":
      return `$.writeDecimal(${place}, ${shape.precision}, ${shape.scale}, ${little}, ${checked});`;
    case "array":
    case "list":
    case "optional":
    case "record":
    case "union":
      throw new Error(`${shape.kind} is not a scalar`);
  }
}
