import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/project.js";

const firstEntries = [
  "  101 2024-03-01 Salary: 3200.00 EUR",
  "  102 2024-03-02 Rent: -950.00 EUR, cleared",
  "  103 2024-03-05 Groceries: -61.35 EUR",
];

// The bytes are worked out from the rules of the language, and the people's with Python's `struct`.
const outputs = {
  samples: [
    "1000 samples of 24 bytes take 24000 bytes.",
    "The 127th starts at byte 3024:",
    "{ id: 127n, time: 1700000000000000127n, value: -16129n }",
    "After a change in place:",
    "{ id: 127n, time: 1700000000000000127n, value: 42n }",
  ],
  notes: [
    `Each customer has a fixed part of ${4 + 16 + 8 + 8} bytes.`,
    "The 127th has 30000 characters of notes, and the tags long, overdue.",
    "The file takes less than a tenth of what string(30000) would: true",
    "Shortening the notes and compacting makes it smaller: true",
  ],
  shop: [
    "user7@example.com is customer 7.",
    "25 customers live in Lima.",
    "Orders from 8 January up to the 11th:",
    "  order 707, 2024-01-08: 707.50",
    "  order 807, 2024-01-09: 807.50",
    "  order 907, 2024-01-10: 907.50",
    "The latest order of user7@example.com is of 2024-01-30: 2907.50",
    "The same email again is invalid-value: customer 7 has it.",
  ],
  sparse: [
    "1000000 counts, of which 10000 are not zero, take 4000000 bytes.",
    "The file takes less than 3% of that: true",
    "They come back equal: true",
    "One of them, by its index: { value: 127 }",
  ],
  person: [
    "A person takes 26 bytes.",
    "61646120202041646100000000004c6f76656c6163653224ffff",
    "Ada Lovelace reads as Ada Lovelace, 1815-12-10",
    "736f73656b69e98791e4b98b0000e5a48fe79bae0000336dffff",
    "金之助 夏目 reads as 金之 夏目, 1867-02-09",
    "A strict string is never cut: invalid-value at Person.login",
  ],
  order: [
    `Order 7 takes ${4 + 1 + (1 + 8) + (1 + 4 * (12 + 2 + 8))} bytes: paid, discount none`,
    "3 x pencil at 0.10",
    "1 x the moon at 9999999999999999.99",
    "Order.lines[1].quantity: expected an integer from 0 to 65535, got 70000",
    expect.stringMatching(/^Order\.lines\[1\]\.price: expected a decimal .*, got "0\.105"$/),
  ],
  chess: [
    "64 squares take 32 bytes:",
    "acdbbeca 99999999 00000000 00000000 00000100 00000000 11111011 24533642".replaceAll(" ", ""),
    "r n b q k b n r",
    "p p p p p p p p",
    ". . . . . . . .",
    ". . . . . . . .",
    ". . . . P . . .",
    ". . . . . . . .",
    "P P P P . P P P",
    "R N B Q K B N R",
  ],
  flags: [
    "1000 flags take 125 bytes.",
    "The first byte is 10101100, for 7, 5, 3 and 2.",
    "168 flags are set, and the last is 997.",
  ],
  custom: [
    "c000020101bb",
    "{ address: '192.0.2.1', port: 443 }",
    "{ address: Uint8Array(4) [ 192, 0, 2, 1 ], port: 443 }",
    "Endpoint.address: toWire failed: RangeError: 192.0.2.256 is not an IPv4 address",
  ],
  versions: [
    `Version 1, ${2 + 8 + 4} bytes: { tier: 'basic', id: 1, fullName: 'Ada' }`,
    `Version 2, ${4 + 8 + 1} bytes: { tier: 'gold', id: 2, fullName: 'Grace' }`,
    `Version 3, ${1 + 4 + 12} bytes: { tier: 'gold', id: 70000, fullName: 'Katherine' }`,
    `Tagged, ${8 + 13} bytes: { tier: 'gold', id: 4, fullName: 'Edsger' }`,
    "Writing version 2: invalid-value at Customer.fullName",
    "Writing version 1: incompatible",
  ],
  ledger: [
    "Version 1, read as version 2:",
    ...firstEntries,
    "Writing before the migration: incompatible",
    "After the migration:",
    ...firstEntries,
    "  104 2024-03-09 Night train to Zürich: -120.50 CHF",
  ],
  chat: [
    "Ada and the server agree on version 1.",
    "  say: { name: 'server', text: 'Welcome to the lobby, Ada' }",
    "Grace and the server agree on version 2.",
    "  online: 1",
    "  say: { name: 'server', room: 'lab', text: 'Welcome to the lab, Grace' }",
  ],
};

function runExample(...args) {
  const options = { encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0" } };
  return spawnSync(process.execPath, [path.join(root, "examples/run.js"), ...args], options);
}

test.each(Object.entries(outputs))("the %s example prints its results", (name, lines) => {
  const { status, stdout, stderr } = runExample(name);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.trimEnd().split("\n")).toEqual(lines);
});

test("an unknown name gets the list of examples", () => {
  const { status, stdout, stderr } = runExample("nothing");
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  for (const name of Object.keys(outputs)) expect(stderr).toContain(name);
});
