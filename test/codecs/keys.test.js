// What generated code says of keys and references, to the runtime and to the type checker.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { write } from "../support/project.js";
import { typeErrors } from "../support/type-errors.js";
import { project } from "./projects.js";

/** The schemas refer to each other, and `ids.fixrec` has nothing but an alias. */
const SHOP = {
  "main.fixrec": `
    import { Order } from "./order.fixrec";
    type Shout = string(8) @strict @custom("./shout.js");
    type MaybeShout = Shout? @custom("./maybe.js");
    record Customer @index(city, toString) {
      email: string(64) @strict @unique;
      city: string(24)? @index;
      toString: u8;
      notes: string(..);
      lastOrder: u32? @ref(Order);
      friends: [u24; ..] @ref(Customer);
    }
    record Tag { a: Shout @unique; b: Shout? @index; c: MaybeShout @index; d: Shout; e: u8 @index; }`,
  "ids.fixrec": `
    import { Customer } from "./main.fixrec";
    type CustomerId = u32 @ref(Customer);
    type Plain = u16;`,
  "order.fixrec": `
    import { Customer } from "./main.fixrec";
    import { CustomerId, Plain } from "./ids.fixrec";
    record Order @index(customer, placedAt) @unique(number) {
      customer: u32 @ref(Customer);
      payer: CustomerId;
      previous: Plain @ref(Order);
      placedAt: timestamp;
      number: u64;
      total: decimal(12, 2);
    }`,
  "shout.js": "export const toWire = (v) => v.join('-'), fromWire = (w) => w.split('-');",
  "shout.d.ts":
    "export function toWire(v: string[]): string; export function fromWire(w: string): string[];",
  "maybe.js": "export const toWire = (v) => v.parts, fromWire = (parts) => ({ parts });",
  "maybe.d.ts": `type Parts = string[] | null;
    export function toWire(v: { parts: Parts }): Parts; export function fromWire(w: Parts): { parts: Parts };`,
};

/** Each `@ts-expect-error` is itself an error if the types are too loose. */
const USAGE = `
  /// <reference lib="esnext.disposable" />
  import { type Codec, RecordReader, type Ref } from "fixrec";
  import { RecordFile } from "fixrec/node";
  import { Customer } from "./out/main.js";
  import { Order } from "./out/order.js";

  const customers = RecordFile.open("customers.rec", Customer);
  const orders = RecordFile.open("orders.rec", Order);
  const reader = await RecordReader.open(new Uint8Array(), Order);
  const order = orders.get(0);
  const customer = customers.get(order.customer);
  const plain: number = order.customer;
  export const sum = order.customer + 1;
  export const ref: Ref<Customer> = 7;
  export const loose: RecordReader<unknown> = reader;
  export const codec: Codec<Order> = Order;
  export const first = <T>(file: RecordFile<T>, index: number): T => file.get(index);
  customers.get(order.payer);
  customers.get(customer.friends[0]!);
  customers.set(order.customer, customer);
  orders.get(plain);
  orders.get(order.previous);
  orders.get(customer.lastOrder ?? 0);
  orders.append({ ...order, customer: customers.append(customer), payer: 7 });
  await reader.get(order.previous);
  // @ts-expect-error
  orders.get(order.customer);
  // @ts-expect-error
  orders.get(order.payer);
  // @ts-expect-error
  orders.set(customer.friends[0]!, order);
  // @ts-expect-error
  customers.get(order.previous);
  // @ts-expect-error
  await reader.get(order.customer);
  // @ts-expect-error
  orders.append({ ...order, customer: order.previous });

  const now = new Date();
  for (const { index, value } of orders.find({ customer: 7 }, { reverse: true }))
    orders.set(index, value);
  for await (const { value } of reader.find({ customer: 7 })) customers.at(value.customer);
  export const found: number = await reader.indexOf({ number: 1n });
  export const keyless: RecordFile<Order> = orders;
  export const keylessReader: RecordReader<Order> = reader;
  RecordFile.migrate("orders.rec", Order);
  // @ts-expect-error
  await reader.indexOf({ placedAt: now });
  // @ts-expect-error
  reader.find({ placedAt: now });
  // @ts-expect-error
  RecordFile.create("orders.rec", Order).indexOf({ placedAt: now });
  // @ts-expect-error
  orders.at(order.customer);
  // @ts-expect-error
  await reader.at(order.customer);
  orders.find({ customer: 7 });
  orders.find({ customer: order.customer, placedAt: now });
  orders.find({ customer: { from: 1, to: 9 } });
  orders.find({ customer: 7, placedAt: { from: now } });
  orders.find({ number: { to: 5n } });
  customers.indexOf({ email: "ann@example.com" });
  customers.indexOf({ city: null });
  customers.indexOf({ city: "Oslo", toString: { from: 1 } });
  // @ts-expect-error
  orders.find({});
  // @ts-expect-error
  orders.find({ placedAt: now });
  // @ts-expect-error
  orders.find({ total: "1.00" });
  // @ts-expect-error
  orders.find({ customer: 7, total: "1.00" });
  // @ts-expect-error
  orders.find({ customer: 7, number: 1n });
  // @ts-expect-error
  orders.find({ customer: { from: 1 }, placedAt: now });
  // @ts-expect-error
  orders.find({ customer: "7" });
  // @ts-expect-error
  orders.find({ customer: now });
  // @ts-expect-error
  orders.find({ customer: order.previous });
  // @ts-expect-error
  orders.find({ customer: { from: 1, until: 2 } });
  // @ts-expect-error
  customers.indexOf({ email: null });
  // @ts-expect-error
  customers.indexOf({ email: "ann@example.com", city: "Oslo" });`;

test.each([
  { target: "ts", standalone: false },
  { target: "js", standalone: true },
])("queries and references are typed: $target, standalone $standalone", async (options) => {
  const { folder, written } = await project(SHOP, options);
  const typed = written.filter((file) => file.endsWith(".ts"));
  expect(typeErrors([...typed, write(folder, "usage.ts", USAGE)])).toEqual([]);
});

test("a codec lists its keys, and turns the `@custom` values in them into wire values", async () => {
  const { folder } = await project(SHOP, { target: "js" });
  const { Customer, Tag } = await import(pathToFileURL(path.join(folder, "out/main.js")).href);
  expect(Customer.$keys).toEqual([
    { fields: ["city", "toString"] },
    { fields: ["email"], unique: true },
    { fields: ["city"] },
  ]);
  expect(Customer).not.toHaveProperty("$keyToWire");
  const { a, b, c, ...others } = Tag.$keyToWire;
  expect(others).toEqual({});
  const parts = ["x", "y"];
  expect([a(parts), b(parts), c({ parts })]).toEqual(["x-y", "x-y", "x-y"]);
  expect([b(null), c({ parts: null })]).toEqual([null, null]);
  expect(() => a(5)).toThrow(expect.objectContaining({ code: "invalid-value", path: "Tag.a" }));
});
