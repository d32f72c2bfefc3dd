// Customers and their orders in two record files, found by email, by city and by time.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { RecordFile } from "fixrec/node";
import { Customer, Order } from "./generated/shop.js";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "shop-"));
const customers = RecordFile.create(path.join(folder, "customers.rec"), Customer);
const orders = RecordFile.create(path.join(folder, "orders.rec"), Order);
const day = (n) => new Date(Date.UTC(2024, 0, n));
const describe = ({ placedAt, total }) => `${placedAt.toISOString().slice(0, 10)}: ${total}`;

const CITIES = ["Oslo", "Lima", "Pune", null];
for (let i = 0; i < 100; i++)
  customers.append({ email: `user${i}@example.com`, city: CITIES[i % 4], notes: "" });
// Each file commits on its own, so the customers go first, and no order ever points at nothing.
customers.commit();
for (let i = 0; i < 3000; i++)
  orders.append({ customer: i % 100, placedAt: day(1 + Math.floor(i / 100)), total: `${i}.50` });
orders.commit();

const customer = customers.indexOf({ email: "user7@example.com" });
console.log(`user7@example.com is customer ${customer}.`);
console.log(`${[...customers.find({ city: "Lima" })].length} customers live in Lima.`);

console.log("Orders from 8 January up to the 11th:");
for (const { index, value } of orders.find({ customer, placedAt: { from: day(8), to: day(11) } }))
  console.log(`  order ${index}, ${describe(value)}`);

const [latest] = orders.find({ customer }, { reverse: true });
const { email } = customers.get(latest.value.customer);
console.log(`The latest order of ${email} is of ${describe(latest.value)}`);

try {
  customers.append({ email, city: null, notes: "A second account." });
} catch (error) {
  console.log(`The same email again is ${error.code}: customer ${error.index} has it.`);
}

customers.close();
orders.close();
fs.rmSync(folder, { recursive: true });
