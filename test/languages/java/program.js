// Compiles generated Java together with the programs in this folder, and runs them.
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { hex, scratch, write } from "../../support/project.js";

export const fixture = (name) => fs.readFileSync(path.join(import.meta.dirname, name), "utf8");

/** Generates code from `schemas`, and compiles it with the fixtures `classes`. */
export async function compileJava(javac, classes, schemas, options = {}) {
  const cwd = scratch();
  for (const name of classes) write(cwd, `${name}.java`, fixture(`${name}.java`));
  const { warnings } = await generate(scratch(schemas), { out: cwd, target: "java", ...options });
  const sources = fs.readdirSync(cwd, { recursive: true }).filter((f) => f.endsWith(".java"));
  const flags = ["-J-XX:TieredStopAtLevel=1", "-Xlint:all", "-Werror", "-encoding", "ascii"];
  const settings = { cwd, encoding: "utf8", maxBuffer: 2 ** 28 };
  execFileSync(javac, [...flags, ...sources], settings);
  const java = path.join(path.dirname(javac), "java");
  const javaFlags = ["-XX:TieredStopAtLevel=1", "--limit-modules", "java.base", "-cp", "."];
  return {
    folder: cwd,
    warnings,
    /** Gives the lines that `main` prints. Its argument is a file that holds `input`. */
    run(main, input = "", extraFlags = []) {
      write(cwd, "input", input);
      const output = execFileSync(java, [...javaFlags, ...extraFlags, main, "input"], settings);
      return output.trim().split(/\r?\n/);
    },
    start: (main, ...args) =>
      spawn(java, [...javaFlags, main, ...args], { cwd, stdio: ["ignore", "pipe", "inherit"] }),
  };
}

/** A value as Driver.java prints it. */
export function show(layout, type, value) {
  const list = (items) => `[${items.join(",")}]`;
  const definition = layout.types[type.key];
  switch (type.kind) {
    case "record":
      return list(definition.fields.map((field) => show(layout, field.type, value[field.name])));
    case "union": {
      const arm = definition.arms.find(({ name }) => name === value.kind);
      return list([`${arm.name}arm`, ...(arm.type ? [show(layout, arm.type, value.value)] : [])]);
    }
    case "array":
    case "list":
    case "tailList":
      return list(Array.from(value, (item) => show(layout, type.element, item)));
    case "optional":
      return value === null ? "null" : show(layout, type.value, value);
    case "string":
    case "bytes":
    case "tailString":
    case "tailBytes":
      return `x${hex(value)}`;
    case "float":
      return Number.isNaN(value) ? "NaN" : `${new BigInt64Array(Float64Array.of(value).buffer)[0]}`;
    case "integer":
      return `${type.bits === 128 ? value : BigInt.asIntN(64, BigInt(value))}`;
    case "timestamp":
      if (value instanceof Date) return `${BigInt(value.getTime()) * 1_000_000n}`;
      return `${type.unit === "us" ? value * 1000n : value}`;
    default:
      return `${value}`;
  }
}
