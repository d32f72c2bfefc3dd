import { Parser } from "binary-parser";
import { modes as byHand } from "./by-hand.js";

const little = () => new Parser().endianness("little");
const text = (length) => ({ length, stripNull: true });

const line = little().uint16("number").string("description", text(20)).doublele("cost");
const parsers = {
  Sample: little().int64("field1").int64("field2").int64("field3"),
  Tick: little()
    .uint32("id")
    .doublele("time")
    .doublele("price")
    .int32("quantity")
    .uint8("side")
    .uint8("last", { formatter: (byte) => byte !== 0 })
    .uint16("venue")
    .floatle("ratio"),
  Person: little()
    .uint32("id")
    .string("first", text(24))
    .string("last", text(24))
    .string("email", text(32))
    .int32("born"),
  Order: little()
    .uint32("id")
    .string("description", text(15))
    .doublele("total")
    .uint8("count")
    .array("lines", { type: line, length: "count" }),
};

export const modes = {
  new(record) {
    const parser = parsers[record];
    if (!parser) return undefined;
    // It cannot write, so it reads what the hand-written codec wrote.
    const { bytes, write } = byHand.reused(record);
    return {
      only: "read",
      write: (value) => bytes.slice(0, write(value, 0)),
      read: (message) => parser.parse(message),
    };
  },
};
