// The strings of a list are sliced from decoded runs, and read as each would alone.
import fc from "fast-check";
import { expect, test } from "vitest";
import { generated, seed } from "../support/project.js";
import { errorOf } from "./codecs.js";

const SIZES = [1, 3, 4, 13, 40];
const module = await generated(`
  ${SIZES.map((size) => `record Texts${size} { texts: [string(${size}); 350]; }`).join("\n")}
  record Row { before: string(6); cells: [string(2); 8]; after: string(6); }
  record Table { rows: [Row; 9]; }
  record Checked { text: string(4) @strict; }
  record AllChecked { items: [Checked; 9]; }
`);

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const upToNul = (field) => decoder.decode(field.subarray(0, [...field, 0].indexOf(0)));

test.each(SIZES)(`any bytes read as strings of %i bytes do (seed ${seed})`, (size) => {
  const byte = fc.oneof(
    { arbitrary: fc.integer({ min: 1, max: 127 }), weight: 2 * size },
    { arbitrary: fc.constantFrom(0, 0, 0, 0x80, 0x81, 0xc3, 0xff), weight: 3 },
  );
  const content = fc.sample(byte, { seed, numRuns: 350 * size });
  const expected = Array.from({ length: 350 }, (_, i) =>
    upToNul(Uint8Array.from(content.slice(i * size, (i + 1) * size))),
  );
  const bytes = Uint8Array.from([9, 9, 9, ...content]).subarray(1);
  expect(module[`Texts${size}`].deserialize(bytes, 2).texts).toEqual(expected);
});

test("strings on either side of an inner array are their own", () => {
  const rows = Array.from({ length: 9 }, (_, i) => ({
    before: `b${i}`,
    cells: [..."abcdefgh"].map((letter) => letter + i),
    after: `after${i}`,
  }));
  const { Table } = module;
  expect(Table.deserialize(Table.serialize({ rows }))).toEqual({ rows });
});

test("bytes that change after a failed read are read afresh", () => {
  const bytes = new Uint8Array(36).fill(97).fill(0xff, 20, 21);
  const { path } = errorOf(() => module.AllChecked.deserialize(bytes));
  expect(path).toBe("AllChecked.items[5].text");
  expect(module.Checked.deserialize(bytes.fill(98))).toEqual({ text: "bbbb" });
});
