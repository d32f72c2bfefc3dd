import { expect, test } from "vitest";
import { generated } from "../support/project.js";

test("a record too wide for an object literal reads into plain, separate objects", async () => {
  const names = Array.from({ length: 200 }, (_, i) => `f${i}`);
  const schema = `record Wide { ${names.map((name) => `${name}: u8;`).join(" ")} }`;
  const { deserializeWide } = await generated(schema);
  const first = deserializeWide(Uint8Array.from(names, (_, i) => i));
  deserializeWide(new Uint8Array(200));
  expect(first).toStrictEqual(Object.fromEntries(names.map((name, i) => [name, i])));
  expect(Object.keys(first)).toEqual(names);
});
