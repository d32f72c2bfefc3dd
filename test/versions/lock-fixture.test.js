// The fixture stands for what users have stored. Never regenerate it: if this fails, fix the product.
import fs from "node:fs";
import path from "node:path";
import { atVersion, deserializeTagged, serializeTagged } from "fixrec";
import { expect, test } from "vitest";
import { generated, hex, root, scratch } from "../support/project.js";

const read = (name) => fs.readFileSync(path.join(root, "test/fixtures/versions", name));
const lock = read("customer.fixrec.lock");
const folder = scratch({ "schema.fixrec.lock": lock });
const { Customer } = await generated(read("customer.fixrec"), folder);

test("the lock is still current", () => {
  expect(fs.readFileSync(path.join(folder, "schema.fixrec.lock"))).toEqual(lock);
});

test.each([
  [1, { id: 258n, fullName: "Ada", tier: "gold", credit: "5.00", email: null }],
  [2, { id: 70000n, fullName: "Grace", tier: "basic", credit: "-1.50", email: null }],
  [3, { id: 2n ** 40n, fullName: "Édith", tier: "silver", credit: "12.34", email: "e@x.fr" }],
])("version %i reads and writes its stored bytes", (version, value) => {
  const codec = atVersion(Customer, version);
  const [bytes, tagged] = [read(`v${version}.bin`), read(`v${version}.tagged.bin`)];
  expect(codec.deserialize(bytes)).toEqual(value);
  expect(deserializeTagged(Customer, tagged)).toEqual(value);
  expect(hex(codec.serialize(value))).toBe(hex(bytes));
  expect(hex(serializeTagged(codec, value))).toBe(hex(tagged));
});
