// Runs the snippets as they are printed. Each test adds what its page takes for granted.
import { expect, test } from "vitest";
import { fixrec, scratch } from "../support/project.js";
import { schemasOf, snippet } from "./manual.js";
import { addSchema, run, runCommands } from "./running.js";

test("a wrong claim fails", () => {
  expect(() => run(scratch(), "1 + 1; // 3")).toThrow();
});

test("the README's round trip", () => {
  const [{ file, code }] = schemasOf("README.md");
  const folder = scratch({ [file]: code });
  runCommands(folder, snippet("README.md", "fixrec", "sh"));
  run(folder, snippet("README.md", "fixrec"));
});

test("generated code: functions, pooled bytes, views, codecs and errors", async () => {
  const page = "docs/generated-code.md";
  const output = run(
    await addSchema(scratch(), schemasOf(page)[0]),
    "const socket = { write: (sent) => assert.deepStrictEqual(deserializeOrder(sent), order) };",
    ...["Functions", "Pooled bytes", "Many values at once", "Views", "Codecs"].map((heading) =>
      snippet(page, heading),
    ),
    `const last = deserializeOrder(bytes, 99 * Order.size);
    assert.deepStrictEqual(last, { id: 99, gift: { product: "eraser", quantity: 2 }, lines: [] });
    const lines = [1, 2, 3, 70000].map((quantity) => ({ product: "pen", quantity }));
    try { serializeOrder({ ...order, lines }); } catch (error) { console.log(error.message); }`,
  );
  expect(output).toBe(snippet(page, "Errors", "text"));
});

test("generated code: custom types", async () => {
  const page = "docs/generated-code.md";
  const folder = scratch({ "seconds.ts": snippet(page, "Custom types") });
  await addSchema(folder, { file: "login.fixrec", code: snippet(page, "Custom types", "fixrec") });
  run(
    folder,
    `import { Login } from "./generated/login.js";
    assert.deepStrictEqual(Login.serialize({ at: new Date(258_000) }), Uint8Array.of(2, 1, 0, 0));
    assert.deepStrictEqual(Login.deserialize(Uint8Array.of(2, 1, 0, 0)), { at: new Date(258_000) });`,
  );
});

test("generated code: build scripts", () => {
  const page = "docs/generated-code.md";
  const folder = scratch({ "schemas/order.fixrec": schemasOf(page)[0].code });
  const output = run(
    folder,
    snippet(page, "generate"),
    "console.log(changed.length, unchanged.length, warnings.length);",
    snippet(page, "compile"),
  );
  // An id, a presence byte and a Line of 14 bytes, then a count and four more Lines.
  expect(output).toBe(`1 0 0\n${4 + (1 + 14) + (1 + 4 * 14)}\n`);
});

test("record files: written, migrated, packed, unpacked and read from a Blob", async () => {
  const page = "docs/files.md";
  const [schema] = schemasOf(page);
  const folder = await addSchema(scratch(), schema);
  expect(run(folder, snippet(page, "Record files"))).toBe("ACME\n");

  await addSchema(folder, { ...schema, code: schema.code.replace("}", "fee: u8 = 9; }") });
  const imports = `import { RecordFile } from "fixrec/node";
    import { Trade } from "./generated/trade.js";`;
  run(folder, imports, snippet(page, "Other versions of the schema"));
  expect(
    run(folder, imports, snippet(page, "A file as a log").replace('"ACME"', '"A", fee: 1')),
  ).toBe("0 A\n");
  runCommands(folder, snippet("docs/packed-files.md", "Packed files", "sh"));
  run(
    folder,
    imports,
    `const file = RecordFile.open("trades.rec", Trade, { write: true });
    assert.deepStrictEqual([...file], [{ id: 42n, lots: 5, symbol: "ACME", fee: 9 }]);
    file.close();`,
  );

  // A Blob stands in for the server.
  const reading = snippet(page, "In a browser, or over HTTP");
  const local = reading.replace(/new URL\(.*?\)/, 'await openAsBlob("trades.rec")');
  expect(local).not.toContain("https:");
  expect(run(folder, imports, 'import { openAsBlob } from "node:fs";', local)).toBe("ACME\n");
});

test("record files: tails, and compacting", async () => {
  const [page, heading] = ["docs/files.md", "Content of any length"];
  const schema = schemasOf(page).find((block) => block.heading === heading);
  const folder = await addSchema(scratch(), schema);
  run(folder, snippet(page, heading));
  runCommands(folder, snippet("docs/command-line.md", "compact", "sh"));
});

test("keys: queries, unique keys, references, a reader, migration and the commands", async () => {
  const page = "docs/keys.md";
  const folder = await addSchema(scratch(), schemasOf(page)[0]);
  // A Blob stands in for the server.
  const reading = snippet(page, "In a browser, or over HTTP");
  const local = reading.replace(/new URL\(.*?\)/, 'await openAsBlob("orders.rec")');
  expect(local).not.toContain("https:");
  const output = run(
    folder,
    ...["Keys and references", "Queries", "Unique keys", "References"].map((heading) =>
      snippet(page, heading),
    ),
    'import { openAsBlob } from "node:fs"; customers.close(); orders.close();',
    local,
    snippet(page, "Adding and removing a key"),
  );
  expect(output).toBe(`${snippet(page, "Keys and references", "text")}7.50\n`);
  runCommands(folder, snippet(page, "References", "sh"));
  runCommands(folder, snippet("docs/command-line.md", "find", "sh"));
  const [, ...args] = snippet(page, "On the command line", "sh").trim().split(" ");
  expect(fixrec(args, { cwd: folder }).stdout).toBe(snippet(page, "On the command line", "text"));
});

test("protocols: calls, and giving up", async () => {
  const page = "docs/protocols.md";
  const schema = schemasOf(page).find(({ heading }) => heading === "Calls");
  const closing = "await client.close();";
  const program = snippet(page, "Calls").replace(closing, snippet(page, "Giving up") + closing);
  expect(program).toContain("AbortSignal");
  run(await addSchema(scratch(), schema), program);
});

test("packed files: typed arrays", () => {
  run(
    scratch(),
    snippet("docs/packed-files.md", "Typed arrays"),
    snippet("docs/packed-files.md", "Reusing an array"),
    'assert.deepStrictEqual(readArray("counts.rec"), Int32Array.of(0, 0, 7));',
  );
});

test("changing a schema: two versions, old bytes and tagged messages", async () => {
  const page = "docs/changing-a-schema.md";
  const folder = scratch();
  for (const { code } of schemasOf(page))
    await addSchema(folder, { file: "customer.fixrec", code });
  run(
    folder,
    'const oldBytes = Buffer.from("0100" + "4164610000000000" + "31323334", "hex");',
    snippet(page, "Reading and writing an older version"),
    snippet(page, "Tagged messages"),
    'assert.equal(deserializeTagged(Customer, bytes).fullName, "Grace");',
  );
});

test.each(["From a C struct", "From a specification's bit table", "From a COBOL copybook"])(
  "the guide's records: %s",
  async (heading) => {
    const page = "docs/foreign-records.md";
    const folder = scratch({
      "celsius.js": snippet(page, "From a specification's bit table", "js"),
    });
    await addSchema(
      folder,
      schemasOf(page).find((block) => block.heading === heading),
    );
    run(folder, snippet(page, heading));
  },
);

test("the guide's records: a whole file", () => {
  const page = "docs/foreign-records.md";
  const { file, code } = schemasOf(page).at(-1);
  const bytes = Buffer.from("c18481404040000012345d000c404040", "hex");
  const cwd = scratch({ [file]: code, "accounts.dat": bytes });
  runCommands(cwd, snippet(page, "Reading a whole file", "sh"));
  expect(JSON.parse(fixrec(["get", "accounts.rec", "0"], { cwd }).stdout).balance).toBe("-123.45");
});

test("an enum's names", async () => {
  const page = "docs/generated-code.md";
  const schema = schemasOf(page).find(({ heading }) => heading === "Enums");
  run(await addSchema(scratch(), schema), snippet(page, "Enums"));
});

test("records with tails", async () => {
  const [page, heading] = ["docs/generated-code.md", "Records with tails"];
  run(
    await addSchema(
      scratch(),
      schemasOf(page).find((block) => block.heading === heading),
    ),
    snippet(page, heading),
  );
});
