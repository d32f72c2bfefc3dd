// The warnings about a history, and what `generate` says of a new version.
import fs from "node:fs";
import path from "node:path";
import { compile, generate } from "fixrec/compiler";
import { describe, expect, test } from "vitest";
import { fixrec, scratch, write } from "../support/project.js";
import { LockProject, record } from "./lock-project.js";

const said = (diagnostics) =>
  diagnostics.map(({ code, message, hint }) => `${code} ${message} | ${hint}`);

/** The warnings last through a check and a strict run, and end once they are recorded. */
async function expectWarnedOnce(inputs, ...texts) {
  const options = { out: scratch(), target: "c" };
  const expected = texts.map((text) => expect.stringMatching(text));
  expect(said(compile(inputs).diagnostics)).toEqual(expected);
  if (texts.length > 0) {
    await expect(generate(inputs, { ...options, strict: true })).rejects.toMatchObject({
      name: "SchemaError",
    });
    expect(fs.readdirSync(options.out)).toEqual([]);
  }
  expect(said((await generate(inputs, options)).warnings)).toEqual(expected);
  expect((await generate(inputs, { ...options, strict: true })).warnings).toEqual([]);
}

describe("a forgotten @was", () => {
  test.each([
    ["price: u32;", "cost: u64 = 0;"],
    ["price: u32;", "cost: f64 = 0;"],
    ["price: u32;", "cost: u32?;"],
    ["price: string(4);", 'cost: string(9) = "";'],
    ["price: decimal(4, 2);", "cost: decimal(9, 3) = 0;"],
    ["price: [u8; ..2];", "cost: [u16; ..3];"],
    ["bits u8 { price: bit; pad(7); }", "cost: bool = false;"],
  ])("is asked about from `%s` to `%s`", async (before, after) => {
    const project = (await LockProject.of(record(before))).edit(2, record(after));
    await expectWarnedOnce(project.schema, /^FX609 `R.cost`.*rename, add `@was\(price\)`/);
  });

  test("to a narrower type says to keep the type", async () => {
    const project = (await LockProject.of(record("price: u32;"))).edit(2, record("cost: u8 = 0;"));
    await expectWarnedOnce(project.schema, /keep the type `u32` and add `@was\(price\)`/);
  });

  test("is not suspected where no value could convert", async () => {
    const project = (await LockProject.of(record("fax: string(4);"))).edit(
      2,
      record("age: u8 = 0;"),
    );
    await expectWarnedOnce(project.schema);
  });

  test("is matched to the likeliest field", async () => {
    const project = await LockProject.of(record("a: u8; b: u16; c: u16;"));
    project.edit(2, record("x: u16 = 0; y: u16 = 0; z: u32 = 0;"));
    await expectWarnedOnce(project.schema, /R.x.*@was\(b\)/, /R.y.*@was\(c\)/, /R.z.*@was\(a\)/);
  });

  test("is asked about for a type, and for one that comes back", async () => {
    const project = await LockProject.of(
      `${record("a: u8;")} record Old { n: u8; }`,
      record("a: u8;"),
    );
    project.edit(3, "record S { id: u64; a: u8; }\nrecord Old { m: u8 = 0; }");
    await expectWarnedOnce(project.schema, /`S` is new.*@was\(R\)/, /Old.m.*@was\(n\)/);
  });

  test("is asked about when a version is amended", async () => {
    const project = await LockProject.of(record("a: u8;"), record("a: u8;"));
    const { warnings } = await project.edit(2, record("b: u8 = 0;")).generate({ amend: true });
    expect(warnings).toMatchObject([{ code: "FX609" }]);
  });
});

describe("an edited default", () => {
  const types = (zip, members = "a, b") =>
    `record Home { zip: u8 = ${zip}; } enum E : u8 { ${members} }`;

  test.each([
    [2, "vat: u8 = 19;", "vat: u8 = 21;", /version 1 has no `R.vat`.* as 19; .* as 21/],
    [3, "vat: u8 = 19;", "tax: u16 = 21 @was(vat);", /`R.tax`.* as 19; .* as 21/],
    [3, "vat: u8 = 19;", "vat: u8?;", /as 19; .* as null/],
    [3, "home: Home;", "home: Home?;", /as the defaults of Home; .* as null/],
    [2, "e: [E; 2] = a;", "e: [E; 2] = b;", /as a in each element; .* as b in each element/],
    [2, "n: decimal(4, 1) = 10;", "n: decimal(4, 1) = 1.0;", /as "10"; .* as "1.0"/],
  ])(
    "in version %i, from `%s` to `%s`, gives both values",
    async (version, before, after, text) => {
      const project = await LockProject.of(types(1) + record(), types(1) + record(before));
      await expectWarnedOnce(project.edit(version, types(1) + record(after)).schema, text);
    },
  );

  test("is found inside a record that old data lacks", async () => {
    const project = await LockProject.of(types(1) + record(), types(1) + record("home: Home;"));
    await expectWarnedOnce(
      project.edit(2, types(2) + record("home: Home;")).schema,
      /Home.zip.* 1; .* 2/,
    );
  });

  test("is none if only its spelling changes", async () => {
    const before =
      "a: u32 = 5; d: decimal(4, 1) = 1.5; e: E = b; o: u8 = 1; z: decimal(2, 0) = 10;";
    const after =
      "a: u64 = 5; d: decimal(6, 2) = 1.50; e: E = c; o: u8? = 1; z: decimal(4, 2) = 10.00;";
    const project = await LockProject.of(types(1) + record(), types(1) + record(before));
    await expectWarnedOnce(project.edit(3, types(1, "a, c @was(b)") + record(after)).schema);
  });

  test("is free while no version needs it", async () => {
    const project = await LockProject.of(record(), record("vat: u8 = 19;"));
    await expectWarnedOnce(project.retire(1).edit(2, record("vat: u8 = 21;")).schema);
  });
});

test("@number on a stored 64-bit field is warned of, but not on one that was narrower", async () => {
  const project = await LockProject.of(record("a: u64; b: u32;"));
  await expectWarnedOnce(
    project.edit(2, record("a: u64 @number; b: u64 @number;")).schema,
    /^FX612 `R.a`/,
  );
});

describe("a history that parts from its schema", () => {
  const [C1, C2] = ["record C { id: u32; price: u32; }", "record C { price: u32; id: u32; }"];

  test("by a lost lock", async () => {
    const project = await LockProject.of(C1, C2);
    fs.rmSync(project.lockPath);
    await expectWarnedOnce(project.schema, /^FX613 .*s.fixrec.lock.*version 2/);
  });

  test.each([
    ["t.fixrec", (project) => path.join(project.folder, "t.fixrec")],
    ["sub/t.fixrec", (project) => project.folder],
  ])("by a rename to %s", async (name, inputOf) => {
    const project = await LockProject.of(C1, C2);
    fs.rmSync(project.schema);
    write(project.folder, name, `version 2; ${C2}`);
    await expectWarnedOnce(inputOf(project), /^FX614 .*s.fixrec.lock has no schema.*t.fixrec.lock/);
  });

  test("but not when the lock is renamed too", async () => {
    const project = await LockProject.of(C1, C2);
    for (const file of [project.schema, project.lockPath])
      fs.renameSync(file, file.replace("s.fixrec", "t.fixrec"));
    await expectWarnedOnce(project.folder);
  });

  const moved = /^FX615 `C` has moved to .*c.fixrec.* of version 1 in .*s.fixrec.lock/;
  test.each(["version 1;", ""])("by a move to a schema that starts `%s`", async (head) => {
    const project = (await LockProject.of(C1, C2)).edit(
      3,
      'import { C } from "./c.fixrec"; record O { c: C; n: u8; }',
    );
    write(project.folder, "c.fixrec", head + C2);
    await expectWarnedOnce(project.schema, moved);
  });

  test("by a move in two steps", async () => {
    const project = await LockProject.of(C1, C2, record());
    write(project.folder, "c.fixrec", `version 1; ${C2}`);
    await expectWarnedOnce(project.folder, moved);
  });

  test("by merging its schema into another", async () => {
    const project = await LockProject.of(C1, C2);
    await generate(write(project.folder, "c.fixrec", `version 1; ${record()}`), {
      out: scratch(),
      target: "c",
    });
    fs.rmSync(project.schema);
    write(project.folder, "c.fixrec", `version 1; ${record()} ${C2}`);
    await expectWarnedOnce(project.folder, moved);
  });

  test("but not by a move that takes a copy of the lock along", async () => {
    const project = (await LockProject.of(C1, C2)).edit(3, "record O { n: u8; }");
    fs.copyFileSync(
      project.lockPath,
      `${write(project.folder, "c.fixrec", `version 3; ${C2}`)}.lock`,
    );
    await expectWarnedOnce(project.folder);
  });
});

test("--strict fails both commands at a warning, and writes nothing", async () => {
  const project = (await LockProject.of(record("a: u8;"))).edit(2, record("b: u8 = 0;"));
  const before = project.files();
  expect(fixrec(["check", project.schema]).status).toBe(0);
  for (const args of [["check"], ["generate", "--out", project.out]]) {
    const result = fixrec([...args, project.schema, "--strict"]);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/FX609[^]*--strict/) });
  }
  expect(project.files()).toEqual(before);
});

test("generate says what a new version means, once", async () => {
  const project = await LockProject.of(`enum E : u8 { a } record Old { n: u8; }
    ${record("name: string(8); fax: bytes(2); vat: u8 = 19; qty: u8; heat: f32; tags: [E; ..2]; code: string(2);")}`);
  project.edit(
    2,
    `enum E : u8 { a, b } ${record(`fullName: string(12) @was(name); qty: u16?; heat: f64;
    tags: [E; ..3]; code: string(2) @pad(space); since: date = "2020-01-01";`)}`,
  );
  const run = (...args) =>
    fixrec(["generate", "s.fixrec", "--out", "out", "--target", "js", ...args], {
      cwd: project.folder,
    }).stderr;
  expect(run("--check")).not.toContain("Recorded");
  expect(
    run()
      .replace(/^[^]*(?=Recorded)/, "")
      .split("\n  - "),
  ).toEqual([
    "Recorded version 2 of s.fixrec. Since version 1:",
    "The record Old is gone. This schema no longer reads data that was stored as one.",
    'R.since is new. Old data reads as "2020-01-01". A program of version 1 loses its value.',
    "R.fax is gone. Its stored values are passed over. A program of version 1 cannot read new data, since the field has no default.",
    "R.vat is gone. Its stored values are passed over. A program of version 1 reads it as 19.",
    "R.fullName was name, and changes from string(8) to string(12). Old data keeps its value. A program of version 1 cuts it to 8 bytes.",
    "R.qty changes from u8 to u16?. Old data keeps its value. A program of version 1 cannot read null, and cannot read a value that u8 does not hold.",
    "R.heat changes from f32 to f64. Old data keeps its value. A program of version 1 rounds it to f32.",
    "R.tags changes from [E; ..2] to [E; ..3]. Old data keeps its value. A program of version 1 cannot read more than 2 elements.",
    "R.code changes its padding. Old text loses the spaces at its end.",
    "E.b is new. A program of version 1 cannot read data that holds it.\n",
  ]);
  expect(run()).not.toContain("Recorded");
  project.edit(2, `enum E : u8 { a } ${record()}`);
  expect(run("--amend")).toMatch(
    /Amended version 2 of s.fixrec.*no longer read:\n.*R.fullName is gone/,
  );
});
