import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { DATA_OFFSET, fileOf } from "../files/files.js";
import { fixrec, generated, scratch } from "../support/project.js";

const SCHEMA = `
  record Customer { n: u8; }
  record Line { seller: u8? @ref(Customer); }
  union Payer : u8 { nobody; customer: Line; }
  record Order {
    customer: u32 @ref(Customer); lines: [Line; ..]; payer: Payer; earlier: [u16; ..2] @ref(Order);
  }
  record Visit { customer: u8 @ref(Customer); }`;
const cwd = scratch();
const { Customer, Order, Visit } = await generated(SCHEMA, cwd);
const save = (name, ...args) => fs.copyFileSync(fileOf(...args), path.join(cwd, name));
const verify = (...args) => fixrec(["verify", ...args], { cwd });
const CUSTOMERS = "--ref=Customer=c.rec";

const sound = { customer: 2, lines: [{ seller: null }], payer: { kind: "nobody" }, earlier: [0] };
save("c.rec", Customer, Array(3).fill({ n: 0 }));
save("sound.rec", Order, [sound]);

test("counts sound references, and says which it has not checked", () => {
  expect(verify("sound.rec", CUSTOMERS)).toMatchObject({
    status: 0,
    stdout: "ok, 1 record, 1 reference\n",
    stderr: "sound.rec: the references to Order were not checked\n",
  });
});

test("lists the references past the end, wherever they lie in a record", () => {
  const payer = { kind: "customer", value: { seller: 9 } };
  const broken = { customer: 3, lines: [{ seller: 0 }, { seller: 4 }], payer, earlier: [1, 2] };
  save("o.rec", Order, [sound, broken]);
  expect(verify("--ref", "Order=o.rec", "o.rec", CUSTOMERS)).toMatchObject({
    status: 1,
    stdout: "broken, 2 records, 4 of 8 references past the end\n",
    stderr: `o.rec: record 1: Order.customer is 3, but c.rec has 3 records
o.rec: record 1: Order.lines[1].seller is 4, but c.rec has 3 records
o.rec: record 1: Order.payer.customer.seller is 9, but c.rec has 3 records
o.rec: record 1: Order.earlier[1] is 2, but o.rec has 2 records\n`,
  });
});

test("goes on past a damaged record, and counts what it does not list", () => {
  const bytes = fs.readFileSync(fileOf(Visit, Array(1003).fill({ customer: 3 })));
  bytes[DATA_OFFSET] ^= 1;
  fs.writeFileSync(path.join(cwd, "v.rec"), bytes);
  const { stdout, stderr } = verify("v.rec", CUSTOMERS);
  expect(stdout).toBe(
    "damaged, 1002 of 1003 records sound, 1002 of 1002 references past the end\n",
  );
  expect(stderr).toMatch(/record 1000: Visit.*\nv.rec: and 2 more broken references\n$/);
});

test("a file from before the @ref is refused, and checked with --schema", async () => {
  save("old.rec", (await generated("record Visit { customer: u8; }")).Visit, [{ customer: 7 }]);
  for (const [args, message] of [
    [[], /no field of Visit has @ref\(Customer\).*--schema/],
    [["--schema", "schema.fixrec"], /record 0: Visit.customer is 7/],
  ]) {
    const { status, stderr } = verify("old.rec", CUSTOMERS, ...args);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  }
});

test.each([
  ["--ref Custmer=c.rec", 1, /Did you mean `Customer`/],
  ["--ref Customer=sound.rec", 1, /expected a file of Customer records, found one of Order/],
  ["--ref Customer=none.rec", 1, /none.rec.*ENOENT/],
  ["--ref c.rec", 2, /a type and its file/],
  [`${CUSTOMERS} ${CUSTOMERS}`, 2, /more than once/],
  ["--schema schema.fixrec", 2, /needs --ref/],
])("refuses %s", (args, status, message) => {
  expect(verify("sound.rec", ...args.split(" "))).toMatchObject({
    status,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
