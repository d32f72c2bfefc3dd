// Generates the code of one example, then runs it: `node examples/run.js <name>`.
import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";

const examples = import.meta.dirname;
const names = fs
  .readdirSync(examples)
  .filter((entry) => fs.existsSync(path.join(examples, entry, "main.js")));

/** An example's own schemas if it has any, or else its namesake in schemas/. */
function schemasOf(name) {
  const folder = path.join(examples, name);
  const files = fs.readdirSync(folder, { recursive: true });
  const hasItsOwn = files.some((file) => file.endsWith(".fixrec"));
  return hasItsOwn ? folder : path.join(examples, "../schemas", `${name}.fixrec`);
}

const name = process.argv[2];
if (names.includes(name)) {
  await generate(schemasOf(name), { out: path.join(examples, name, "generated"), target: "js" });
  await import(`./${name}/main.js`);
} else {
  console.error(`Usage: node examples/run.js <name>\nThe examples are: ${names.join(", ")}`);
  process.exitCode = 2;
}
