// `@index`, `@unique` and `@ref` in a schema. Their mistakes are in diagnostics.test.js.
import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { fixrec, generated, scratch } from "../support/project.js";
import { LockProject } from "../versions/lock-project.js";
import { codesOf, compileText, layoutsOf, onlyField } from "./schema.js";

const MARKED = `
  type Id = u16 @ref(Order);
  record Customer @index(city, level) {
    email: string(24) @strict @unique;
    city: string(..)? @index;
    last: Id?;
    bits u16 { level: u4 @index; sponsor: u12 @ref(Customer); }
  }
  record Order @unique(day, customer) { customer: u32 @ref(Customer); day: date; }
  union Party : u8 { customers: [u24; ..4] @ref(Customer); nobody; }`;
const PLAIN = MARKED.replace(/ @(index|unique|ref)(\(.*?\))?/g, "");

const keysOf = async (text) => (await generated(`enum E : u8 { a } ${text}`)).A.$keys;

test("a key takes each kind of scalar but a float, and its optional", async () => {
  const types = ["u8", "i128", "decimal(9, 2)", "date", "timestamp(ns)", "E", "bool", "uuid"]
    .concat("string(4)", "string(..)", "bytes(4)", "bytes(..)")
    .flatMap((type) => [type, `${type}?`]);
  const fields = types.map((type, i) => `f${i}: ${type} @index;`);
  expect(await keysOf(`record A { ${fields.join(" ")} }`)).toEqual(
    types.map((_, i) => ({ fields: [`f${i}`] })),
  );
});

test("a record takes any number of keys, and one that is repeated counts once", async () => {
  expect(
    await keysOf(`record A @index(a, b) @index(b, a) @size(2) @unique(a) @index(b, a) {
      a: u8 @index; b: u8 @index @unique; }`),
  ).toEqual([
    { fields: ["a", "b"] },
    { fields: ["b", "a"] },
    { fields: ["a"], unique: true },
    { fields: ["b"], unique: true },
  ]);
});

test("a record has no keys but its own", async () => {
  expect(await keysOf("record B { b: u8 @unique } record A { b: B }")).toBeUndefined();
});

test.each([
  "record A { a: string(4)« »@unique }",
  "record A @unique(n, a) { n: u8; a: string(4)?«» }",
  "type T = string(4); record A { a: T«» @unique }",
])("a unique string that can be cut is a warning, which its hint cures: %s", (marked) => {
  const { ok, diagnostics } = compileText(marked.replace(/[«»]/g, ""));
  expect(ok).toBe(true);
  expect(diagnostics).toMatchObject([
    { code: "FX408", severity: "warning", hint: expect.stringContaining("Add `@strict` to `a`") },
  ]);
  expect(codesOf(marked.replace(/«.*»/, " @strict "))).toEqual([]);
});

test("a string that is never cut, or that need not be unique, is no warning", () => {
  expect(codesOf("record A { a: string(..) @unique; b: string(4) @index }")).toEqual([]);
});

test("a field with a mistake raises no second one in its key", () => {
  expect(codesOf("record A @index(a) { a: long @unique }")).toEqual(["FX202"]);
  expect(codesOf("record A @index(a) { u8 a; b: u8 }")).toEqual(["FX101"]);
});

test("`@ref` marks the innermost integer, and overrides an alias's", () => {
  const element = { kind: "integer", bits: 48, signed: false, ref: "A" };
  expect(onlyField("[u48; ..]? @ref(A)").type.value.element).toEqual(element);
  expect(onlyField("T @ref(A)", "record B { b: T } type T = u48 @ref(B);").type).toEqual(element);
});

test("keys and references change no fingerprint and no size", () => {
  const facts = (text) =>
    Object.values(layoutsOf(text)).map(({ fingerprint, size }) => [fingerprint, size]);
  expect(facts(MARKED)).toEqual(facts(PLAIN));
});

test.each([
  ["added", PLAIN, MARKED],
  ["removed", MARKED, PLAIN],
])("the lock stays as it is when they are %s", async (_, before, after) => {
  const project = await LockProject.of(before);
  const lock = fs.readFileSync(project.lockPath, "utf8");
  project.edit(1, after);
  expect(fixrec(["check", project.schema])).toMatchObject({ status: 0 });
  await project.generate();
  expect(fs.readFileSync(project.lockPath, "utf8")).toBe(lock);
});

test.each(["c", "python", "java"])("they change nothing in the code for %s", async (target) => {
  async function textsOf(text) {
    const folder = scratch({ "shop.fixrec": text });
    const out = path.join(folder, "out");
    const { changed } = await generate(path.join(folder, "shop.fixrec"), { out, target });
    return changed.map((file) => fs.readFileSync(file, "utf8"));
  }
  const plain = await textsOf(PLAIN);
  expect(plain.join("")).toContain("sponsor");
  // Java and Python carry the layout for a file's header, and `@ref` is a part of that.
  const marked = target === "c" ? MARKED : MARKED.replace(/ ?@ref\(\w+\)/g, "");
  expect(await textsOf(marked)).toEqual(plain);
});
