// Writes a small record's line straight into a buffer. Joining strings and then encoding them costs
// more than making them does, so the keys and the commonest values never become part of a string.
import { viewOn } from "../../../../runtime/internal/files.js";
import {
  checkTailIsUsedUp,
  fieldAccess,
  type FieldShape,
  isCoded,
  isText,
  numberAccess,
  type RecordShape,
  type Tail,
  widthOf,
} from "../../../../runtime/internal/values.js";
import type { JsonBuffer } from "./buffer.js";
import { codedJson } from "./scalars.js";
import { shapeJson } from "./text.js";

type JsonWriter = (view: DataView, at: number, text: JsonBuffer, tail?: Tail) => void;

/** The writer adds the same text as `rootJson` gives, and a line end. A bad record adds nothing. */
export function lineWriter(record: RecordShape): JsonWriter {
  const fields = record.fields.map((field, i) => {
    const key = Buffer.from(`${i === 0 ? "{" : ","}${JSON.stringify(field.name)}:`);
    const write = fieldWriter(field, `${record.name}.${field.name}`);
    return { key: viewOn(key), keySize: key.length, offset: field.offset, write };
  });
  return (view, at, text, tail) => {
    const start = text.length;
    try {
      for (const { key, keySize, offset, write } of fields) {
        text.addBytes(key, keySize);
        write(view, at + offset, text, tail);
      }
      if (tail) checkTailIsUsedUp(tail, record.name);
    } catch (error) {
      text.length = start;
      throw error;
    }
    text.addText("}\n");
  };
}

function fieldWriter(field: FieldShape, path: string): JsonWriter {
  const { type } = field;
  if (type.kind === "float") {
    const { read } = numberAccess(type);
    return (view, at, text) => text.addFloat(read(view, at));
  }
  const isPlain = isCoded(type) ? widthOf(type).bits < 64 : isText(type);
  if (!isPlain) {
    const json = shapeJson(type, path);
    return (view, at, text, tail) => text.addText(json(view, at, tail));
  }
  const { read } = fieldAccess(field, path);
  return (view, at, text, tail) => {
    const value = read(view, at, tail);
    if (typeof value === "string") text.addQuoted(value);
    else if (typeof value === "number" && value >= 0 && value < 2 ** 31) text.addDigits(value);
    else text.addText(codedJson(value));
  };
}
