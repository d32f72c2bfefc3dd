// A shape becomes closures that go from its bytes to JSON text, with no object in between.
// They refuse the same bytes as the codecs do, with the same paths.
import * as $ from "../../../../runtime/codegen.js";
import {
  armOffset,
  coderOf,
  elementsAccess,
  type ElementsShape,
  fieldAccess,
  integerAccess,
  isCoded,
  isLittle,
  isSubByte,
  lowBits,
  nameList,
  type OptionalShape,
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
import { literalOf, TextBuffer, type TextWriter } from "../text/buffer.js";
import { addCoded, codedWriter, inQuotes, scalarWriter } from "../text/scalars.js";
import { type StringSyntax, stringWriter } from "../text/strings.js";

type ElementWriter = (
  view: DataView,
  start: number,
  index: number,
  text: TextBuffer,
  tail?: Tail,
) => void;

const [COMMA, OPEN_BRACKET, CLOSE_BRACKET, CLOSE_BRACE] = [0x2c, 0x5b, 0x5d, 0x7d];
const NEEDS_ESCAPE = /["\\\p{Cc}]/u;

/** The text between a string's quotes. */
const STRING_CONTENT: StringSyntax = {
  special: '"\\',
  spell: (value) => (NEEDS_ESCAPE.test(value) ? JSON.stringify(value).slice(1, -1) : value),
};

const compiled = new WeakMap<RootShape, TextWriter>();

/** Gives a function that turns the bytes of one record or union into a string of JSON. */
export function rootJson(root: RootShape): (view: DataView, at: number, tail?: Tail) => string {
  const write = rootWriter(root);
  const text = new TextBuffer();
  return (view, at, tail) => {
    text.length = 0;
    write(view, at, text, tail);
    return text.bytes.toString("utf8", 0, text.length);
  };
}

/** Gives the writer of a record or a union as JSON. */
export function rootWriter(root: RootShape): TextWriter {
  let write = compiled.get(root);
  if (write === undefined) {
    write = root.kind === "record" ? recordWriter(root) : unionWriter(root, armWriter);
    compiled.set(root, write);
  }
  return write;
}

/** Gives the writer of any type as JSON. */
export function jsonWriter(shape: Shape, path: string): TextWriter {
  switch (shape.kind) {
    case "array":
    case "list":
    case "tailList":
      return sequenceWriter(shape, path);
    case "optional":
      return optionalWriter(shape, path, jsonWriter(shape.value, path), "null");
    case "record":
    case "union":
      return nestedWriter(rootWriter(shape.definition), path);
    case "string":
    case "tailString":
      return inQuotes(stringWriter(shape, path, STRING_CONTENT));
    default:
      return scalarWriter(shape, path, '"');
  }
}

/** Gives the writer of an optional, from that of its value and the format's text for null. */
export function optionalWriter(
  shape: OptionalShape,
  path: string,
  write: TextWriter,
  nullText: string,
): TextWriter {
  const { isPresent } = presenceOf(shape, path);
  const skip = presenceSize(shape);
  const absent = literalOf(nullText);
  return (view, at, text, tail) =>
    isPresent(view, at) ? write(view, at + skip, text, tail) : text.addLiteral(absent);
}

/** Gives a writer whose errors have `path` before their own. */
export function nestedWriter(write: TextWriter, path: string): TextWriter {
  return (view, at, text, tail) => {
    try {
      write(view, at, text, tail);
    } catch (error) {
      throw $.within(error, path);
    }
  };
}

/** Gives the writer of a union. `writerOf` makes an arm's from its name and its value's JSON writer. */
export function unionWriter(
  union: UnionShape,
  writerOf: (name: string, value: TextWriter | undefined) => TextWriter,
): TextWriter {
  const tag = integerAccess(union.tagSize, false, isLittle(union));
  const arms = new Map(
    union.arms.map(({ name, number, type }) => [
      number,
      writerOf(name, type && jsonWriter(type, `${union.name}.value`)),
    ]),
  );
  const names = nameList(union.arms);
  const valueOffset = armOffset(union);
  return (view, at, text, tail) => {
    const number = tag.read(view, at);
    const write = arms.get(number) ?? $.badNumber(number, names, union.name);
    write(view, at + valueOffset, text, tail);
  };
}

function armWriter(name: string, value: TextWriter | undefined): TextWriter {
  const head = literalOf(`{"kind":${JSON.stringify(name)}${value ? ',"value":' : ""}`);
  return (view, at, text, tail) => {
    text.addLiteral(head);
    value?.(view, at, text, tail);
    text.addByte(CLOSE_BRACE);
  };
}

function recordWriter(record: RecordShape): TextWriter {
  const fields = record.fields.map((field, i) => {
    const path = `${record.name}.${field.name}`;
    return {
      key: literalOf(`${i === 0 ? "{" : ","}${JSON.stringify(field.name)}:`),
      offset: field.offset,
      write: field.bits ? codedWriter(fieldAccess(field, path), '"') : jsonWriter(field.type, path),
    };
  });
  return (view, at, text, tail) => {
    for (const { key, offset, write } of fields) {
      text.addLiteral(key);
      write(view, at + offset, text, tail);
    }
    text.addByte(CLOSE_BRACE);
  };
}

function elementWriter(element: Shape): ElementWriter {
  if (isCoded(element) && isSubByte(element)) {
    const width = widthOf(element);
    const { decode } = coderOf(element, "");
    return (view, start, i, text) =>
      addCoded(text, decode(lowBits($.getBits(view, start, i, width.bits), width)), '"');
  }
  const write = jsonWriter(element, "");
  const size = sizeOf(element);
  return (view, start, i, text, tail) => write(view, start + i * size, text, tail);
}

function sequenceWriter(shape: ElementsShape, path: string): TextWriter {
  const { find } = elementsAccess(shape, path);
  const write = elementWriter(shape.element);
  const leastElementLength = leastLength(shape.element) + ",".length;
  return (outer, at, text, tail) => {
    const { view, start, count } = find(outer, at, tail);
    // This refuses elements that cannot fit a line, before any time or memory is spent on them.
    text.reserve(count * leastElementLength);
    text.addByte(OPEN_BRACKET);
    let i = 0;
    try {
      for (; i < count; i++) {
        if (i > 0) text.addByte(COMMA);
        write(view, start, i, text, tail);
      }
    } catch (error) {
      throw $.within(error, path, i);
    }
    text.addByte(CLOSE_BRACKET);
  };
}

/** Gives a length that the JSON of every value of the type reaches. */
function leastLength(shape: Shape): number {
  if (shape.kind === "array") return shape.length * (leastLength(shape.element) + ",".length);
  if (shape.kind === "record")
    return shape.definition.fields.reduce((sum, { name }) => sum + `"${name}":0,`.length, 0);
  return shape.kind === "bit" || shape.kind === "bool" ? "true".length : 1;
}
