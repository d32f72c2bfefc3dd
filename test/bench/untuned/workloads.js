// Records that the emitter was not tuned on. `avro` is the same record as avsc would declare it.
import { recordOf } from "../harness/avro.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const objectOf = (count, make) => Object.fromEntries(times(count, (i) => [`f${i}`, make(i)]));
const fieldsText = (fields) =>
  Object.entries(fields)
    .map(([name, type]) => `${name}: ${type};`)
    .join(" ");
const flat = (text) => Buffer.from(text).toString();
const NAMES = ["Zoë Müller", "Łukasz Żółć", "夏目 金之助", "Наталья Орлова", "José Ñandú 🙂"];
const WIDE_TYPES = [
  ["u16", "int"],
  ["i32", "int"],
  ["f64", "double"],
];
const wideValue = (random, i) => (i % 3 === 2 ? random.fraction() : random.int32(0, 60_000));

/** Each record is `{ name, schema, avro, draw }`. A workload of several goes round them. */
export const workloads = {
  "Non-ASCII text": [
    {
      name: "Text",
      schema: "record Text { id: u32; name: string(32); alias: string(32); }",
      avro: recordOf("Text", { id: "int", name: "string", alias: "string" }),
      draw: (random) => ({
        id: random.int32(0, 1e9),
        name: random.pick(NAMES),
        alias: random.pick(NAMES),
      }),
    },
  ],
  "Decimals and dates": [
    {
      name: "Bill",
      schema: "record Bill { net: decimal(12, 2); tax: decimal(9, 2); due: date; }",
      avro: recordOf("Bill", { net: "string", tax: "string", due: "string" }),
      draw: (random) => ({
        net: (random.int32(0, 1e9) / 100).toFixed(2),
        tax: (random.int32(0, 1e5) / 100).toFixed(2),
        due: flat(new Date(random.int32(0, 30_000) * 864e5).toISOString().slice(0, 10)),
      }),
    },
  ],
  "Optionals and unions": [
    {
      name: "Event",
      schema:
        "union Change : u8 { price: f64; size: u32; } record Event { id: u32?; weight: f64?; change: Change; }",
      avro: recordOf("Event", {
        id: ["null", "int"],
        weight: ["null", "double"],
        change: recordOf("Change", {
          kind: { type: "enum", name: "Kind", symbols: ["price", "size"] },
          value: "double",
        }),
      }),
      draw: (random) => ({
        id: random.pick([null, random.int32(0, 1e9)]),
        weight: random.pick([null, random.fraction()]),
        change: random.pick([
          { kind: "price", value: random.fraction() },
          { kind: "size", value: random.int32(0, 1e6) },
        ]),
      }),
    },
  ],
  "Big-endian": [
    {
      name: "Packet",
      schema:
        "record Packet @endian(big) { time: u48; id: u32; port: u16; delta: i24; level: f64; }",
      avro: recordOf("Packet", {
        time: "double",
        id: "int",
        port: "int",
        delta: "int",
        level: "double",
      }),
      draw: (random) => ({
        time: 2 ** 40 + random.int32(0, 1e9),
        id: random.int32(0, 1e9),
        port: random.int32(0, 65_535),
        delta: random.int32(-1e6, 1e6),
        level: random.fraction(),
      }),
    },
  ],
  Bits: [
    {
      name: "Flags",
      schema:
        "record Flags { bits u16 { on: bit; mode: u3; level: u7; delta: i5; } seen: [bit; 32]; }",
      avro: recordOf("Flags", {
        on: "boolean",
        mode: "int",
        level: "int",
        delta: "int",
        seen: { type: "array", items: "boolean" },
      }),
      draw: (random) => ({
        on: random.pick([true, false]),
        mode: random.int32(0, 7),
        level: random.int32(0, 127),
        delta: random.int32(-16, 15),
        seen: times(32, () => random.pick([true, false])),
      }),
    },
  ],
  "Stored forms and code pages": [
    {
      name: "Quote",
      schema: `record Quote @endian(big) { at: timestamp(ns); price: decimal(10, 4) @stored(u32);
        fee: decimal(7, 2) @stored(comp3); depth: i16? @null(-9999); weight: f16;
        venue: string(8) @encoding(ebcdic) @pad(space); trader: string(24) @encoding(utf16);
        bits u40 @msbFirst { block: u14; serial: u26; } }`,
      avro: recordOf("Quote", {
        at: "long",
        price: "string",
        fee: "string",
        depth: ["null", "int"],
        weight: "float",
        venue: "string",
        trader: "string",
        block: "int",
        serial: "int",
      }),
      draw: (random) => ({
        at: 1_700_000_000_000_000_000n + BigInt(random.int32(0, 1e9)),
        price: (random.int32(0, 1e9) / 1e4).toFixed(4),
        fee: (random.int32(0, 1e6) / 100).toFixed(2),
        depth: random.pick([null, random.int32(0, 999)]),
        weight: random.int32(0, 2047) / 64,
        venue: random.pick(["XNYS", "XLON", "BATSEU"]),
        trader: random.pick(NAMES.slice(0, 3)),
        block: random.int32(0, 16_383),
        serial: random.int32(0, 6e7),
      }),
    },
  ],
  "200 fields": [wideRecord("Wide", 200, 0)],
  "50 types at once": times(50, (i) => wideRecord(`Kind${i}`, 4 + (i % 8), i)),
};

function wideRecord(name, count, shift) {
  const fields = (column) => objectOf(count, (i) => WIDE_TYPES[(i + shift) % 3][column]);
  // A first field of its own gives each type its own shape in the engine.
  return {
    name,
    schema: `record ${name} { id${name}: u8; ${fieldsText(fields(0))} }`,
    avro: recordOf(name, { [`id${name}`]: "int", ...fields(1) }),
    draw: (random) =>
      Object.fromEntries([
        [`id${name}`, 1],
        ...Object.entries(objectOf(count, (i) => wideValue(random, i + shift))),
      ]),
  };
}
