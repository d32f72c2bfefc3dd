// Schemas that have gone through random edits, version after version, and what their old bytes mean.
import fs from "node:fs";
import path from "node:path";
import { codecFromLayout } from "fixrec";
import { layoutsOf } from "./layouts.js";
import { scratch, seed, write } from "./project.js";
import { EDIT_KINDS, Editor, stemOf } from "./random-edits.js";
import { printSchema, randomSchema } from "./random-schema.js";
import { Random } from "./random-source.js";
import { randomValue } from "./random-value.js";
import { valueIn } from "./value-model.js";

const VERSIONS = 4;
const EDITS_A_VERSION = 25;
const VALUES_A_LAYOUT = 4;
const TYPE_NAME = /\b(?=[AERU]\d|New_added)/g;

/**
 * Makes `count` chains, in which each kind of edit that none has had yet is tried again. Every other
 * chain starts with tails. `versions` holds the layouts of each version, oldest first. They share a
 * lock, so the compiler has to allow every change. No two chains have a type of the same name.
 */
export function randomChains(count) {
  const applied = new Set();
  return Array.from({ length: count }, (_, chain) => {
    const random = Object.assign(new Random(`edits ${seed + chain}`), { seed: seed + chain });
    const reversible = chain % 4 !== 3;
    const editor = new Editor(random, reversible);
    const untried = EDIT_KINDS.filter((kind) => !applied.has(kind));
    const folder = scratch();
    let schema = randomSchema(seed + chain, 6, { tails: chain % 2 === 1 });
    let text;
    const versions = Array.from({ length: VERSIONS }, (_, i) => {
      if (i > 0) schema = editor.edited(schema, EDITS_A_VERSION);
      if (i > 0 && untried.length > 0) schema = editor.edited(schema, 3, untried);
      text = `version ${i + 1};\n${printSchema(schema).replace(TYPE_NAME, `C${chain}`)}`;
      return Object.values(layoutsOf(text, folder));
    });
    for (const kind of editor.applied) applied.add(kind);
    const lock = fs.readFileSync(path.join(folder, "schema.fixrec.lock"), "utf8");
    return { random, reversible, edits: editor.applied, versions, text, lock };
  });
}

/** Finds what `old` has become among the layouts of a later version. */
export function laterLayout(old, layouts) {
  return layouts.find(({ name }) => stemOf(name) === stemOf(old.name));
}

/**
 * Writes `count` chains to one folder, as `chain0.fixrec` and so on, each with its lock. A case holds
 * `bytes` in the layout `old`, and in `expected` the model's value for them as bytes of `today`.
 * So a driver in any language only reads the former and writes the latter.
 */
export function chainProject(count) {
  const folder = scratch();
  const files = {};
  const cases = randomChains(count).flatMap(({ random, versions, text, lock }, chain) => {
    const module = `chain${chain}`;
    Object.assign(files, { [`${module}.fixrec`]: text, [`${module}.fixrec.lock`]: lock });
    return versions.flat().flatMap((old) => {
      const today = laterLayout(old, versions.at(-1));
      const [stored, current] = [old, today].map((layout) => codecFromLayout(layout));
      return Array.from({ length: VALUES_A_LAYOUT }, () => {
        const value = randomValue(old, random);
        const expected = current.serialize(valueIn(today, value));
        return { module, old, today, bytes: stored.serialize(value), expected };
      });
    });
  });
  for (const [name, content] of Object.entries(files)) write(folder, name, content);
  return { folder, files, cases };
}
