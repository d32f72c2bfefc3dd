import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect } from "vitest";
import { scratch } from "../../support/project.js";
import { printSchema, randomSchema } from "../../support/random-schema.js";

/** A folder in which `out` holds the modules of `schemas`. */
export async function project(schemas) {
  const folder = scratch(schemas);
  const inputs = Object.keys(schemas).map((name) => path.join(folder, name));
  await generate(inputs, { out: path.join(folder, "out"), target: "python" });
  return folder;
}

/** Runs `code` with `cwd` on the module path, and gives the JSON that it prints. */
export function run(python, cwd, code, input = null) {
  const options = { cwd, encoding: "utf8", input: JSON.stringify(input), maxBuffer: 2 ** 28 };
  const { stdout, stderr } = spawnSync(python, ["-B", "-W", "error", "-c", code], options);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

const PRELUDE = `
import json, sys, typing
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal, getcontext
from schema import *

def attempt(code):
    try:
        result = eval(code)
        return result.hex() if isinstance(result, bytes) else result
    except ValueError as error:
        return f"ValueError: {error}"

print(json.dumps([attempt(code) for code in json.load(sys.stdin)]))
`;

/** Gives a check whose `cases` pair an expression with its value, or with its error. */
export const resultsIn = (python) => async (schema, cases) => {
  const out = path.join(await project({ "schema.fixrec": schema }), "out");
  const codes = cases.map(([code]) => code);
  const results = run(python, out, PRELUDE, codes);
  expect(codes.map((code, i) => [code, results[i]])).toEqual(cases);
};

export const refusal = (place) => expect.stringContaining(`ValueError: ${place}: `);

/** With no interpreter that has NumPy, the last entry makes the notice name Debian's package. */
export function pythonsWithNumpy() {
  const hasNumpy = (command) => spawnSync(command, ["-c", "import numpy"]).status === 0;
  return [...["python3", "/usr/bin/python3"].filter(hasNumpy), "python3-numpy"];
}

export const fixture = (name) => fs.readFileSync(path.join(import.meta.dirname, name), "utf8");
export const driver = fixture("driver.py");

/** A random schema whose protocol `Wire` has a message or a call for each arm of its unions. */
export function randomProtocol(seed, options) {
  const text = printSchema(randomSchema(seed, 20, options));
  const types = [...text.matchAll(/^ {2}arm\d+(?:: (.+))? = \d+;$/gm)].map(([, type]) => type);
  const arms = types.map((type, i) => {
    const reply = i % 2 === 0 ? ` -> ${types.at(i - 1) ?? "()"}` : "";
    return `m${i}${type ? `: ${type}` : ""}${reply} = ${i * 257};`;
  });
  return `${text}protocol Wire { ${arms.join("\n")} }`;
}

/** A TypeScript value as the driver prints it. */
export function canonical(
  layout,
  value,
  type = { ...layout.types[layout.name], key: layout.name },
) {
  const { fields, arms } = layout.types[type.key] ?? {};
  if (value === null) return null;
  switch (type.kind) {
    case "record":
      return Object.fromEntries(
        fields.map(({ name, type }) => [name, canonical(layout, value[name], type)]),
      );
    case "union": {
      const arm = arms.find(({ name }) => name === value.kind);
      return { kind: arm.name, value: arm.type ? canonical(layout, value.value, arm.type) : null };
    }
    case "optional":
      return canonical(layout, value, type.value);
    case "array":
    case "list":
    case "tailList":
      return Array.from(value, (item) => canonical(layout, item, type.element));
    case "bytes":
    case "tailBytes":
      return Array.from(value, String);
    case "timestamp":
      return String(value instanceof Date ? BigInt(value.getTime()) * 1000n : value);
    case "float":
      return Number.isNaN(value)
        ? "NaN"
        : Buffer.from(Float64Array.of(value).buffer).reverse().toString("hex");
    default:
      return typeof value === "boolean" ? value : String(value);
  }
}
