import avro from "avsc";
import { exactLongOf, recordOf } from "../../harness/avro.js";
import { BATCH_BYTES } from "../entrants.js";

const exactLong = exactLongOf(avro);
const line = recordOf("Line", { number: "int", description: "string", cost: "double" });
const fieldsOf = {
  Sample: { field1: exactLong, field2: exactLong, field3: exactLong },
  Tick: {
    id: "int",
    time: "double",
    price: "double",
    quantity: "int",
    side: "int",
    last: "boolean",
    venue: "int",
    ratio: "float",
  },
  Person: { id: "int", first: "string", last: "string", email: "string", born: "int" },
  Order: {
    id: "int",
    description: "string",
    total: "double",
    lines: { type: "array", items: line },
  },
  Post: {
    id: "int",
    author: "string",
    score: "double",
    title: "string",
    body: "string",
    tags: { type: "array", items: "string" },
  },
};
fieldsOf.Invoice = fieldsOf.Order;

const typeOf = (record) =>
  fieldsOf[record] && avro.Type.forSchema(recordOf(record, fieldsOf[record]));

export const modes = {
  reused(record) {
    const type = typeOf(record);
    if (!type) return undefined;
    const bytes = Buffer.alloc(BATCH_BYTES);
    return {
      write: (value, start) => type.encode(value, bytes, start),
      read: (start) => type.decode(bytes, start).value,
    };
  },
  new(record) {
    const type = typeOf(record);
    if (!type) return undefined;
    return { write: (value) => type.toBuffer(value), read: (message) => type.fromBuffer(message) };
  },
};
