// Java writes records, and TypeScript, C and Python each read the 127th.
// It needs javac, java, gcc and python3 on PATH.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { RecordFile } from "fixrec/node";
import { Reading } from "./generated/reading.js";

const here = (name) => path.join(import.meta.dirname, name);
const out = here("generated");
const data = path.join(out, "readings.bin");
const env = { ...process.env, PYTHONPATH: out };
const run = (command, ...args) =>
  process.stdout.write(execFileSync(command, args, { cwd: out, env }));

for (const target of ["java", "c", "python"])
  await generate(here("reading.fixrec"), { out, target });

run("javac", "-d", ".", "-sourcepath", ".", here("WriteReadings.java"));
run("java", "-cp", ".", "WriteReadings", data);

const file = RecordFile.openRaw(data, Reading);
const { id, sensor, celsius } = file.get(126);
file.close();
console.log("TypeScript reads the 127th:", id, sensor, celsius);

run("gcc", "-std=c11", "-I.", "-o", "read_reading", here("read_reading.c"));
run(path.join(out, "read_reading"), data);
run("python3", here("read_reading.py"), data);
