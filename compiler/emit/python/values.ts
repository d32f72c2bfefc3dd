// This module gives any type's annotation, and the expressions between a value and exactly its
// bytes in the fixed part. One that holds a pointer also moves the tail on, so it is evaluated once.
import {
  countSize,
  type ElementsShape,
  hasTail,
  isCoded,
  isLittle,
  isSubByte,
  type OptionalShape,
  type Shape,
  sizeOf,
} from "../../../runtime/layout/shape.js";
import { unsignedShape } from "../common/modules.js";
import { isNumber } from "../common/numbers.js";
import { fromCount, isNanoseconds } from "./counts.js";
import {
  fromBits,
  fromNumber,
  isStructNative,
  numberFormat,
  numberFromBytes,
  numberToBytes,
  toNumber,
} from "./numbers.js";
import type { Scope } from "./scope.js";
import { isNullable, nullableFromBytes, nullableToBytes } from "./sentinels.js";
import { decodeText, encodeText, textFromBytes, textToBytes } from "./text.js";

/** An element's errors get their path from the loop over the elements. */
export const NO_PATH = '""';

/** Lists the Python classes that a value of the type can have. */
export function classesOf(shape: Shape, scope: Scope): string[] {
  switch (shape.kind) {
    case "array":
    case "list":
    case "tailList":
      return [`list[${annotation(shape.element, scope)}]`];
    case "optional":
      return [...classesOf(shape.value, scope), "None"];
    case "enum":
      return [scope.typeName(shape.definition), ...(shape.definition.open ? ["int"] : [])];
    case "record":
    case "union":
      return [scope.typeName(shape.definition)];
    case "date":
      return [scope.standard("datetime", "date")];
    case "timestamp":
      return [isNanoseconds(shape) ? "int" : scope.standard("datetime", "datetime")];
    case "decimal":
      return [scope.standard("decimal", "Decimal")];
    case "uuid":
      return [scope.standard("uuid", "UUID")];
    case "float":
    case "bytes":
      return [shape.kind];
    case "tailBytes":
      return ["bytes"];
    case "integer":
      return ["int"];
    case "string":
    case "tailString":
      return ["str"];
    case "bit":
    case "bool":
      return ["bool"];
  }
}

export function annotation(shape: Shape, scope: Scope): string {
  return classesOf(shape, scope).join(" | ");
}

export function toBytes(shape: Shape, value: string, path: string, scope: Scope): string {
  if (isNumber(shape)) return numberToBytes(shape, toNumber(shape, value, path, scope), scope);
  switch (shape.kind) {
    case "string":
      return textToBytes(shape, value, path, scope);
    case "bytes":
      return scope.call("_write_bytes", value, shape.size, path);
    case "tailString":
      return scope.call("_append", scope.tail, encodeText(shape, value, path, scope), path);
    case "tailBytes":
      return scope.call("_append", scope.tail, scope.call("_any_bytes", value, path), path);
    case "uuid":
      return scope.call("_write_uuid", value, path);
    case "array":
    case "list":
    case "tailList":
      return sequenceToBytes(shape, value, path, scope);
    case "optional": {
      if (isNullable(shape)) return nullableToBytes(shape, value, path, scope);
      const present = toBytes(shape.value, value, path, scope);
      return `(bytes(${sizeOf(shape)}) if ${value} is None else b"\\1" + ${present})`;
    }
    case "record":
    case "union":
      return hasTail(shape)
        ? scope.call("_write_with_tail", scope.typeName(shape.definition), value, scope.tail, path)
        : scope.call("_write_nested", scope.typeName(shape.definition), value, path);
  }
}

export function fromBytes(shape: Shape, data: string, path: string, scope: Scope): string {
  if (shape.kind === "decimal" && shape.stored === "comp3") {
    return fromCount(shape, scope.call("_read_comp3", data, shape.precision, path), path, scope);
  }
  if (isNumber(shape)) return fromNumber(shape, numberFromBytes(shape, data, scope), path, scope);
  switch (shape.kind) {
    case "string":
      return textFromBytes(shape, data, path, scope);
    case "bytes":
      return data;
    case "tailString":
      return decodeText(shape, scope.call("_follow", scope.tail, data, path), path, scope);
    case "tailBytes":
      return scope.call("_follow", scope.tail, data, path);
    case "uuid":
      return `${scope.standard("uuid", "UUID")}(bytes=${data})`;
    case "array":
    case "list":
    case "tailList":
      return sequenceFromBytes(shape, data, path, scope);
    case "optional": {
      const read = (value: string): string => fromBytes(shape.value, value, path, scope);
      return optionalFromBytes(shape, read, data, path, scope);
    }
    case "record":
    case "union":
      return nestedFromBytes(shape, scope.typeName(shape.definition), data, path, scope);
  }
}

/** `read` gives the value that is present, from its bytes. */
export function optionalFromBytes(
  shape: OptionalShape,
  read: (data: string) => string,
  data: string,
  path: string,
  scope: Scope,
): string {
  if (isNullable(shape)) return nullableFromBytes(shape, data, read(data), scope);
  return `(${read(`${data}[1:]`)} if ${scope.call("_is_present", data, path)} else None)`;
}

/** `reader` names the class that reads the record or the union. */
export function nestedFromBytes(
  shape: Shape,
  reader: string,
  data: string,
  path: string,
  scope: Scope,
): string {
  return hasTail(shape)
    ? scope.call("_read_with_tail", reader, data, scope.tail, path)
    : scope.call("_read_nested", reader, data, path);
}

function sequenceToBytes(shape: ElementsShape, value: string, path: string, scope: Scope): string {
  if (shape.kind === "tailList") {
    // The elements get their room first, since their own content follows them.
    const room = scope.call("_reserve", scope.tail, value, sizeOf(shape.element) * 8, path);
    const elements = elementsToBytes(shape.element, value, path, scope);
    return scope.call("_fill", scope.tail, room, elements, path);
  }
  const { element, length } = shape;
  if (shape.kind === "array") {
    return elementsToBytes(element, scope.call("_items", value, length, length, path), path, scope);
  }
  const count = `len(${scope.call("_items", value, 0, length, path)})`;
  const head = numberToBytes(unsignedShape(countSize(shape), isLittle(shape)), count, scope);
  const body = elementsToBytes(element, value, path, scope);
  return `(${head} + ${body}).ljust(${sizeOf(shape)}, b"\\0")`;
}

function elementsToBytes(element: Shape, items: string, path: string, scope: Scope): string {
  if (!isNumber(element) || !(isStructNative(element) || isSubByte(element))) {
    const write = `lambda item: ${toBytes(element, "item", NO_PATH, scope)}`;
    return scope.call("_write_items", items, write, path);
  }
  const check = `lambda item: ${toNumber(element, "item", NO_PATH, scope)}`;
  return isSubByte(element)
    ? scope.call("_write_packed", items, sizeOf(element) * 8, check, path)
    : scope.call("_write_numbers", items, numberFormat(element), check, path);
}

/** Moves the tail past the elements of a `[T; ..]`, and gives their bytes and their count. */
export function followList(shape: ElementsShape, data: string, path: string, scope: Scope): string {
  return scope.call("_follow_list", scope.tail, data, sizeOf(shape.element) * 8, path);
}

/** Gives two arguments of a call: the bytes of the elements, and their checked count. */
function elementsAndCount(shape: ElementsShape, data: string, path: string, scope: Scope): string {
  if (shape.kind === "tailList") return `*${followList(shape, data, path, scope)}`;
  const skip = countSize(shape);
  if (skip === 0) return `${data}, ${shape.length}`;
  const stored = numberFromBytes(unsignedShape(skip, isLittle(shape)), `${data}[:${skip}]`, scope);
  return `${data}[${skip}:], ${scope.call("_count", stored, shape.length, path)}`;
}

function sequenceFromBytes(shape: ElementsShape, data: string, path: string, scope: Scope): string {
  const { element } = shape;
  if (isStructNative(element)) {
    const elements = elementsAndCount(shape, data, path, scope);
    return scope.call("_read_numbers", elements, numberFormat(element));
  }
  const read =
    isCoded(element) && isSubByte(element)
      ? fromBits(element, "item", NO_PATH, scope)
      : fromBytes(element, "item", NO_PATH, scope);
  return eachElement(shape, read, data, path, scope);
}

/** Gives a list of `read`, in which `item` is an element's bytes, or the bits of a sub-byte one. */
export function eachElement(
  shape: ElementsShape,
  read: string,
  data: string,
  path: string,
  scope: Scope,
): string {
  const elements = elementsAndCount(shape, data, path, scope);
  const size = sizeOf(shape.element);
  return isSubByte(shape.element)
    ? scope.call("_read_packed", elements, size * 8, `lambda item: ${read}`, path)
    : scope.call("_read_items", elements, size, `lambda item: ${read}`, path);
}
