// The limit to aim for: fixrec's bytes and checks, with one buffer and a DataView that is ready.
import { BATCH_BYTES } from "../entrants.js";
import { readText, writeText } from "./by-hand-text.js";

const bytes = new Uint8Array(BATCH_BYTES);
const view = new DataView(bytes.buffer);

const LINE_BYTES = 30;
const MAX_LINES = 100;

// `typeof` comes first, because a bitwise operator would coerce an object and throw on a bigint.
const isU8 = (value) => typeof value === "number" && (value & 0xff) === value;
const isU16 = (value) => typeof value === "number" && (value & 0xffff) === value;
const isU32 = (value) => typeof value === "number" && value >>> 0 === value;
const isI32 = (value) => typeof value === "number" && (value | 0) === value;
const isI64 = (value) => typeof value === "bigint" && BigInt.asIntN(64, value) === value;
const isF64 = (value) => typeof value === "number";
const isF32 = (value) =>
  typeof value === "number" && (Math.abs(Math.fround(value)) < Infinity || !Number.isFinite(value));

function refuse(what) {
  throw new RangeError(`Invalid ${what}`);
}

function checkRoom(at, size) {
  if (!isU32(at) || at + size > BATCH_BYTES) refuse("offset");
}

const Sample = {
  write({ field1, field2, field3 }, at) {
    checkRoom(at, 24);
    if (!isI64(field1) || !isI64(field2) || !isI64(field3)) refuse("Sample");
    view.setBigInt64(at, field1, true);
    view.setBigInt64(at + 8, field2, true);
    view.setBigInt64(at + 16, field3, true);
    return at + 24;
  },
  read(at) {
    checkRoom(at, 24);
    return {
      field1: view.getBigInt64(at, true),
      field2: view.getBigInt64(at + 8, true),
      field3: view.getBigInt64(at + 16, true),
    };
  },
};

const Tick = {
  write({ id, time, price, quantity, side, last, venue, ratio }, at) {
    checkRoom(at, 32);
    if (!isU32(id) || !isF64(time) || !isF64(price) || !isI32(quantity)) refuse("Tick");
    if (!isU8(side) || typeof last !== "boolean" || !isU16(venue) || !isF32(ratio)) refuse("Tick");
    view.setUint32(at, id, true);
    view.setFloat64(at + 4, time, true);
    view.setFloat64(at + 12, price, true);
    view.setInt32(at + 20, quantity, true);
    view.setUint8(at + 24, side);
    view.setUint8(at + 25, last ? 1 : 0);
    view.setUint16(at + 26, venue, true);
    view.setFloat32(at + 28, ratio, true);
    return at + 32;
  },
  read(at) {
    checkRoom(at, 32);
    return {
      id: view.getUint32(at, true),
      time: view.getFloat64(at + 4, true),
      price: view.getFloat64(at + 12, true),
      quantity: view.getInt32(at + 20, true),
      side: view.getUint8(at + 24),
      last: view.getUint8(at + 25) !== 0,
      venue: view.getUint16(at + 26, true),
      ratio: view.getFloat32(at + 28, true),
    };
  },
};

const Person = {
  write({ id, first, last, email, born }, at) {
    checkRoom(at, 88);
    if (!isU32(id) || !isI32(born)) refuse("Person");
    view.setUint32(at, id, true);
    writeText(first, bytes, view, at + 4, 24);
    writeText(last, bytes, view, at + 28, 24);
    writeText(email, bytes, view, at + 52, 32);
    view.setInt32(at + 84, born, true);
    return at + 88;
  },
  read(at) {
    checkRoom(at, 88);
    return {
      id: view.getUint32(at, true),
      first: readText(bytes, at + 4, 24),
      last: readText(bytes, at + 28, 24),
      email: readText(bytes, at + 52, 32),
      born: view.getInt32(at + 84, true),
    };
  },
};

const Order = {
  write({ id, description, total, lines }, at) {
    checkRoom(at, 3028);
    if (!isU32(id) || !isF64(total)) refuse("Order");
    if (!Array.isArray(lines) || lines.length > MAX_LINES) refuse("Order.lines");
    view.setUint32(at, id, true);
    writeText(description, bytes, view, at + 4, 15);
    view.setFloat64(at + 19, total, true);
    view.setUint8(at + 27, lines.length);
    let lineAt = at + 28;
    for (let i = 0; i < lines.length; i++, lineAt += LINE_BYTES) {
      const { number, description, cost } = lines[i];
      if (!isU16(number) || !isF64(cost)) refuse("Line");
      view.setUint16(lineAt, number, true);
      writeText(description, bytes, view, lineAt + 2, 20);
      view.setFloat64(lineAt + 22, cost, true);
    }
    if (lines.length < MAX_LINES) bytes.fill(0, lineAt, at + 3028);
    return at + 3028;
  },
  read(at) {
    checkRoom(at, 3028);
    const count = view.getUint8(at + 27);
    if (count > MAX_LINES) refuse("count of lines");
    const lines = new Array(count);
    for (let i = 0, lineAt = at + 28; i < count; i++, lineAt += LINE_BYTES) {
      lines[i] = {
        number: view.getUint16(lineAt, true),
        description: readText(bytes, lineAt + 2, 20),
        cost: view.getFloat64(lineAt + 22, true),
      };
    }
    return {
      id: view.getUint32(at, true),
      description: readText(bytes, at + 4, 15),
      total: view.getFloat64(at + 19, true),
      lines,
    };
  },
};

const codecs = { Sample, Tick, Person, Order };

export const modes = {
  reused: (record) => codecs[record] && { ...codecs[record], bytes },
};
