// Edits that would lose or misread stored data.
import { describe, expect, test } from "vitest";
import { write } from "../support/project.js";
import { LockProject, record } from "./lock-project.js";

const only = (pattern) => [expect.stringMatching(pattern)];
const withEnum = (declaration) => `${declaration} ${record("e: E;")}`;

describe("a refusal names the field, the version and the way on", () => {
  const NARROWED = [
    ["u16", "u8"],
    ["i8", "u64"],
    ["u16", "i16"],
    ["f64", "f32"],
    ["string(8)", "string(7)"],
    ["string(8)", "string(8) @encoding(ascii)"],
    ["string(8) @encoding(latin1)", "string(15)"],
    ["[u8; ..4]", "[u8; ..3]"],
    ["[u16; ..4]", "[u8; ..5]"],
    ["u8?", "u8"],
    ["timestamp", "date"],
    ["[u8; ..4]", "[u8; 4]"],
    ["decimal(6, 2)", "decimal(6, 3)"],
    ["decimal(6, 2)", "decimal(9, 1)"],
  ];
  const RETYPED = [
    ["u40", "f64"],
    ["u8", "f32"],
    ["u8", "bool"],
    ["i32", "date"],
    ["bytes(4)", "bytes(5)"],
    ["[u8; 4]", "[u8; 5]"],
    ["[u8; 4]", "[u8; ..3]"],
  ];
  test.each([
    ...NARROWED.map((types) => [...types, "can only widen"]),
    ...RETYPED.map((types) => [...types, "Keep the type"]),
  ])("%s to %s", async (from, to, wayOn) => {
    const project = await LockProject.of(record(`x: ${from};`));
    expect(project.edit(2, record(`x: ${to};`)).problems()).toEqual(
      only(`^FX605 .R.x. changes from .* version 1 .*${wayOn}`),
    );
  });

  test.each([
    ["R.x. has no default and no field", record(), record("x: u8;"), "Give it a default"],
    ["R.x. matches two", record("x: u8; y: u8;"), record("x: u8 @was(y);"), "only one name"],
    ["E.b. is gone", withEnum("enum E : u8 { a, b }"), withEnum("enum E : u8 { a }"), "Keep it"],
    ["E. changes from u16", withEnum("enum E : u16 { a }"), withEnum("enum E : u8 { a }"), "widen"],
    [
      "E. is no longer open",
      withEnum("open enum E : u8 { a }"),
      withEnum("enum E : u8 { a }"),
      "stays open",
    ],
    [
      "E.a. is renumbered",
      withEnum("open enum E : u8 { a }"),
      withEnum("open enum E : u8 { a = 1 }"),
      "keeps its numbers",
    ],
    ["U.b. is gone", "union U : u8 { a; b; }", "union U : u8 { a; }", "Keep it"],
    ["U. has a narrower tag", "union U : u16 { a; }", "union U : u8 { a; }", "widen"],
    ["U.a. loses its value", "union U : u8 { a: u8; }", "union U : u8 { a; }", "Keep the type"],
    ["P.b. is gone", "protocol P { a = 1; b = 2; }", "protocol P { a = 1; }", "Keep it"],
    ["R. does not match", record(), "union R : u8 { a; }", "Keep the type"],
  ])("%s", async (change, from, to, wayOn) => {
    const project = await LockProject.of(from);
    expect(project.edit(2, to).problems()).toEqual(
      only(`^FX605 .${change}.* version 1 .*${wayOn}`),
    );
  });
});

describe.each([
  ["recorded", (project) => project],
  ["retired", (project) => project.retire(1)],
])("with the version that had the name %s", (_, prepare) => {
  test.each([
    ["a removed name", record(), record("x: u8 = 0;"), "R.x. .* removed in version 2"],
    [
      "a removed name in @was",
      record(),
      record("y: u8 = 0 @was(x);"),
      "R.y. .* removed in version 2",
    ],
    [
      "an earlier name",
      record("y: u8 @was(x);"),
      record("y: u8 = 0; x: u8 = 0;"),
      "R.x. .* of .y. since version 2",
    ],
    [
      "another field's earlier name",
      record("y: u8 = 0 @was(x); z: u8 = 0;"),
      record("z: u8 = 0 @was(x);"),
      "R.z. .*version 2",
    ],
    [
      "a removed name in a renamed type",
      record(),
      "record S @was(R) { id: u64; x: u8 = 0; }",
      "S.x. .*version 2",
    ],
    [
      "a type's earlier name",
      "record S @was(R) { id: u64; }",
      `record S { id: u64; } ${record("x: u8;")}`,
      "R. .* of .S. since version 2",
    ],
  ])("%s cannot be taken", async (_, second, third, message) => {
    const project = prepare(await LockProject.of(record("x: u8;"), second));
    await project.generate();
    expect(project.edit(3, third).problems()).toEqual(only(`^FX606 .${message}.*Choose another`));
  });
});

test("a retired version's name is kept when another type has it too", async () => {
  const other = "record Other { x: u8; }";
  const project = await LockProject.of(
    record() + other,
    record("x: u8 = 0;") + other,
    record() + other,
  );
  await project.retire(2).generate({ amend: true });
  expect(project.edit(4, record("x: u8 = 0;") + other).problems()).toEqual(only("^FX606 .R.x"));
});

describe.each([2, 3])("in version %i", (version) => {
  test.each([
    ["a default", record(), record("x: u8 = 1;"), record("x: u8;"), "FX605 .R.x. .*version 1"],
    [
      "a field's @was",
      record("x: u8;"),
      record("y: u8 = 0 @was(x);"),
      record("y: u8 = 0;"),
      "FX607 .R.y. was .x. in version 1",
    ],
    [
      "a type's @was",
      record(),
      "record S @was(R) { id: u64; }",
      "record S { id: u64; }",
      "FX607 .S. was .R. in version 1",
    ],
  ])("%s stays until no version needs it", async (_, first, second, without, message) => {
    const project = await LockProject.of(first, second);
    expect(project.edit(version, without).problems()).toEqual(only(`^${message}`));
    expect(project.retire(1).problems()).toEqual([]);
  });
});

test("a second rename keeps the first name, and a field can take its own name back", async () => {
  const project = await LockProject.of(record("a: u8;"), record("b: u8 = 0 @was(a);"));
  expect(project.edit(3, record("c: u8 = 0 @was(b);")).problems()).toEqual(
    only("^FX607 .R.c. was .a"),
  );
  await project.edit(3, record("a: u8 @was(b);")).generate();
  expect(project.lock().formerNames).toEqual([{ in: "R", name: "b", goneIn: 3, became: "a" }]);
  expect(project.problems()).toEqual([]);
});

test("a nested type that is renamed needs @was", async () => {
  const project = await LockProject.of(`record A { n: u8; } ${record("x: A;")}`);
  expect(project.edit(2, `record B { n: u8; } ${record("x: B;")}`).problems()).toEqual(
    only("^FX605 .R.x. changes from A to B.*needs .@was"),
  );
  expect(project.edit(2, `record B @was(A) { n: u8; } ${record("x: B;")}`).problems()).toEqual([]);
});

test("an imported draft is held to the importer's history", async () => {
  const body = `import { Money } from "./money.fixrec"; ${record("fee: Money;")}`;
  const project = new LockProject();
  const money = (fields) => write(project.folder, "money.fixrec", `record Money { ${fields} }`);
  money("cents: i32; note: u8;");
  await project.edit(1, body).generate();
  money("cents: i16;");
  expect(project.problems()).toEqual(
    only("^FX604 [^]*Money.cents changes its type from i32 to i16"),
  );
  expect(project.edit(2, body).problems()).toEqual(only("^FX605 .Money.cents. .*version 1"));
  money("cents: i64;");
  await project.generate();
  money("cents: i64; note: u8 = 0;");
  expect(project.retire(1).edit(3, body).problems()).toEqual(only("^FX606 .Money.note"));
});

test("a message's field can go only if every version had a default for it", async () => {
  const chat = (field) => `${record(field)} record Say { r: R?; } protocol P { say: Say = 1; }`;
  const project = await LockProject.of(chat("x: u8;"), chat("x: u8 = 0;"));
  expect(project.edit(3, chat()).problems()).toEqual(only("^FX608 .R.x. .*version 1.*default"));
  expect(project.retire(1).problems()).toEqual([]);
});

test.each([2, 3])(
  "a probable rename warns, and its @was can follow in version %i",
  async (version) => {
    const project = await LockProject.of(record("x: u8;"));
    const { warnings } = await project.edit(2, record("y: u8 = 0;")).generate();
    expect(warnings).toMatchObject([{ code: "FX609", hint: expect.stringContaining("@was(x)") }]);
    await project.edit(version, record("y: u8 = 0 @was(x);")).generate();
    expect(project.problems()).toEqual([]);
    expect(project.lock().formerNames).toEqual([{ in: "R", name: "x", goneIn: 2, became: "y" }]);
  },
);
