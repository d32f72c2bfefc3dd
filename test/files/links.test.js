import fs from "node:fs";
import path from "node:path";
import { readArray, RecordFile, writeArray } from "fixrec/node";
import { expect, test } from "vitest";
import { writeAtomically } from "../../dist/compiler/source/files.js";
import { generated, scratch } from "../support/project.js";
import { TRADE } from "./files.js";

const { Trade } = await generated(TRADE);

/** Two links in a row, the second of them to `end`. */
function links(end = "target") {
  const folder = scratch();
  const [link, middle, target] = ["link", "middle", "target"].map((name) =>
    path.join(folder, name),
  );
  fs.symlinkSync(middle, link);
  fs.symlinkSync(end, middle);
  return { link, target };
}

test("overwriting a link to nothing makes its target", () => {
  const { link, target } = links();
  writeArray(link, Uint8Array.of(1, 2));
  expect(readArray(target)).toEqual(Uint8Array.of(1, 2));
  expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
});

test("a link to nothing takes up its name, unless `overwrite` is set", () => {
  const { link, target } = links();
  expect(() => RecordFile.create(link, Trade)).toThrow("EEXIST");
  expect(fs.existsSync(target)).toBe(false);
  RecordFile.create(link, Trade, { overwrite: true }).close();
  expect(fs.existsSync(target)).toBe(true);
});

test("generated text goes through a link to nothing", () => {
  const { link, target } = links();
  writeAtomically(link, "text");
  expect(fs.readFileSync(target, "utf8")).toBe("text");
});

test.each([
  ["link", "ELOOP"],
  ["missing/../link", "ENOENT"],
])("a circle of links through %s is %s", (end, code) => {
  expect(() => writeArray(links(end).link, Uint8Array.of(1))).toThrow(code);
});
