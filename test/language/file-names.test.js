import path from "node:path";
import { compile, generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { scratch } from "../support/project.js";

const CAPITALS = {
  "MONEY.FIXREC": "record Money { cents: i32 }",
  "trade.Fixrec": 'import { Money } from "./MONEY.FIXREC"; record Trade { fee: Money }',
};

test("a schema's extension may be in capitals", () => {
  const { diagnostics, schemas } = compile(scratch(CAPITALS));
  expect(diagnostics).toEqual([]);
  expect(schemas.map(({ layouts }) => Object.keys(layouts))).toEqual([["Money"], ["Trade"]]);
});

test.each(["ts", "c", "python", "java"])(
  "that changes no name of the %s output",
  async (target) => {
    const namesFor = async (files) => {
      const { changed } = await generate(scratch(files), { out: scratch(), target });
      return changed.map((file) => path.basename(file));
    };
    const schema = CAPITALS["MONEY.FIXREC"];
    expect(await namesFor({ "m.FIXREC": schema })).toEqual(await namesFor({ "m.fixrec": schema }));
  },
);

test.each([
  [{}, "`out` is required"],
  [{ out: "o", target: "rust" }, '`target` must be one of ts, js, c, python, java, not "rust"'],
  [{ out: "o", package: "com.example" }, "`package` goes with `target` java, not ts"],
])("generate refuses the options %j", async (options, message) => {
  await expect(generate("a.fixrec", options)).rejects.toThrow(message);
});
