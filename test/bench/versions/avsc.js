import avro from "avsc";
import { recordOf } from "../harness/avro.js";

const tier = (...symbols) => ({ type: "enum", name: "Tier", symbols });
const address = { street: "string", city: "string", zip: "int" };

// The changes of schemas/1.fixrec to 2.fixrec. Avro's `int` and `string` need no widening.
const schemas = {
  Tick: {
    older: recordOf("Tick", {
      id: "int",
      time: "double",
      price: "float",
      qty: "int",
      side: "int",
      last: "boolean",
      venue: "int",
      ratio: "float",
    }),
    today: recordOf(
      "Tick",
      {
        time: "double",
        id: "int",
        price: "double",
        quantity: "int",
        side: "int",
        last: "boolean",
        venue: "int",
        flags: "int",
      },
      { quantity: { aliases: ["qty"] }, flags: { default: 0 } },
    ),
  },
  Customer: {
    older: recordOf("Customer", {
      id: "int",
      name: "string",
      email: "string",
      fax: "string",
      tier: tier("basic", "silver", "gold"),
      address: recordOf("Address", address),
    }),
    today: recordOf(
      "Customer",
      {
        id: "int",
        tier: tier("basic", "silver", "gold", "platinum"),
        fullName: "string",
        email: "string",
        address: recordOf(
          "Address",
          { ...address, country: "string" },
          { country: { default: "US" } },
        ),
        points: "int",
      },
      { fullName: { aliases: ["name"] }, points: { default: 0 } },
    ),
  },
};

export const records = Object.keys(schemas);

export function load(record, age) {
  const reader = avro.Type.forSchema(schemas[record][age === "own" ? "older" : "today"]);
  const writer = age === "older" ? avro.Type.forSchema(schemas[record].older) : reader;
  const resolver = age === "older" ? reader.createResolver(writer) : undefined;
  return {
    encode: (value) => writer.toBuffer(value),
    read: (bytes, start) => reader.decode(bytes, start, resolver).value,
  };
}
