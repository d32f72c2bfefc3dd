// A shape becomes closures that go from its bytes to JSON text, with no object in between.
// They refuse the same bytes as the codecs do, with the same paths.
import * as $ from "../../../../runtime/codegen.js";
import {
  armOffset,
  coderOf,
  elementsAccess,
  type ElementsShape,
  fieldAccess,
  type FieldShape,
  integerAccess,
  isCoded,
  isLittle,
  isSubByte,
  lowBits,
  nameList,
  presenceOf,
  presenceSize,
  type RecordShape,
  type RootShape,
  type Shape,
  sizeOf,
  type Tail,
  type UnionShape,
  widthOf,
} from "../../../../runtime/internal/values.js";
import { codedJson, type JsonText, scalarJson } from "./scalars.js";

/**
 * `+` keeps each piece as a node of a rope, many times the size of its text. Past this many
 * elements or bytes the pieces are joined, which gives a flat string.
 */
const MAX_ROPE_LENGTH = 1024;

const compiled = new WeakMap<RootShape, JsonText>();

export function rootJson(root: RootShape): JsonText {
  let json = compiled.get(root);
  if (json === undefined) {
    json = root.kind === "record" ? recordJson(root) : unionJson(root);
    compiled.set(root, json);
  }
  return json;
}

export function shapeJson(shape: Shape, path: string): JsonText {
  switch (shape.kind) {
    case "array":
    case "list":
    case "tailList":
      return sequenceJson(shape, path);
    case "optional": {
      const json = shapeJson(shape.value, path);
      const { isPresent } = presenceOf(shape, path);
      const skip = presenceSize(shape);
      return (view, at, tail) => (isPresent(view, at) ? json(view, at + skip, tail) : "null");
    }
    case "record":
    case "union":
      return nestedJson(rootJson(shape.definition), path);
    default:
      return scalarJson(shape, path);
  }
}

function fieldJson(field: FieldShape, path: string): JsonText {
  if (!field.bits) return shapeJson(field.type, path);
  const { read } = fieldAccess(field, path);
  return (view, at) => codedJson(read(view, at));
}

function recordJson(record: RecordShape): JsonText {
  const fields = record.fields.map((field, i) => ({
    key: [i === 0 ? "{" : ",", JSON.stringify(field.name), ":"].join(""),
    offset: field.offset,
    json: fieldJson(field, `${record.name}.${field.name}`),
  }));
  if (record.size > MAX_ROPE_LENGTH) {
    return (view, at, tail) =>
      [...fields.map(({ key, offset, json }) => key + json(view, at + offset, tail)), "}"].join("");
  }
  return (view, at, tail) => {
    let text = "";
    for (const { key, offset, json } of fields) text += key + json(view, at + offset, tail);
    return text + "}";
  };
}

function unionJson(union: UnionShape): JsonText {
  const tag = integerAccess(union.tagSize, false, isLittle(union));
  const arms = new Map(
    union.arms.map(({ name, number, type }) => {
      const head = `{"kind":${JSON.stringify(name)}${type ? ',"value":' : ""}`;
      return [number, { head, json: type && shapeJson(type, `${union.name}.value`) }];
    }),
  );
  const names = nameList(union.arms);
  const valueOffset = armOffset(union);
  return (view, at, tail) => {
    const number = tag.read(view, at);
    const { head, json } = arms.get(number) ?? $.badNumber(number, names, union.name);
    return head + (json?.(view, at + valueOffset, tail) ?? "") + "}";
  };
}

function nestedJson(json: JsonText, path: string): JsonText {
  return (view, at, tail) => {
    try {
      return json(view, at, tail);
    } catch (error) {
      throw $.within(error, path);
    }
  };
}

function elementJson(
  element: Shape,
): (view: DataView, start: number, index: number, tail?: Tail) => string {
  if (isCoded(element) && isSubByte(element)) {
    const width = widthOf(element);
    const { decode } = coderOf(element, "");
    return (view, start, i) =>
      codedJson(decode(lowBits($.getBits(view, start, i, width.bits), width)));
  }
  const json = shapeJson(element, "");
  const size = sizeOf(element);
  return (view, start, i, tail) => json(view, start + i * size, tail);
}

function sequenceJson(shape: ElementsShape, path: string): JsonText {
  const { find } = elementsAccess(shape, path);
  const element = elementJson(shape.element);
  const isLarge = shape.kind === "tailList" || sizeOf(shape) > MAX_ROPE_LENGTH;
  return (outer, at, tail) => {
    const { view, start, count } = find(outer, at, tail);
    let text = "[";
    let i = 0;
    try {
      while (i < count) {
        if (i > 0) text += ",";
        if (isLarge) {
          const pieces: string[] = [];
          const end = Math.min(count, i + MAX_ROPE_LENGTH);
          for (; i < end; i++) pieces.push(element(view, start, i, tail));
          text += pieces.join(",");
        } else {
          text += element(view, start, i, tail);
          i++;
        }
      }
    } catch (error) {
      throw $.within(error, path, i);
    }
    return text + "]";
  };
}
