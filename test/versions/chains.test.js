import { atVersion, codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { hex, scratch, seed } from "../support/project.js";
import { EDIT_KINDS, Editor, stemOf } from "../support/random-edits.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { valueIn } from "../support/value-model.js";

const CHAINS = 24;
const VERSIONS = 4;
const EDITS_A_VERSION = 25;

/** The layouts of each version. They share a lock, so the compiler has to allow every change. */
function chainOf(schema, editor, untried) {
  const folder = scratch();
  return Array.from({ length: VERSIONS }, (_, i) => {
    if (i > 0) schema = editor.edited(schema, EDITS_A_VERSION);
    if (i > 0 && untried.length > 0) schema = editor.edited(schema, 3, untried);
    return Object.values(layoutsOf(`version ${i + 1};\n${printSchema(schema)}`, folder));
  });
}

function checkConversion(old, today, random, reversible) {
  const stored = codecFromLayout(old);
  const codec = atVersion({ ...codecFromLayout(today), history: [old] }, old.version);
  const place = `seed ${random.seed}: ${old.name} from version ${old.version} to ${today.version}`;
  for (let i = 0; i < 3; i++) {
    const value = randomValue(old, random);
    const expected = valueIn(today, value);
    expect(codec.deserialize(stored.serialize(value)), place).toEqual(expected);
    if (!reversible) continue;
    const written = codec.serialize(expected, random.bytes(codec.sizeOf?.(expected) ?? old.size));
    expect(hex(written), place).toBe(hex(stored.serialize(valueIn(old, expected))));
  }
}

test(`every version reads and writes as the model says (seed ${seed})`, () => {
  const applied = new Set();
  for (let chain = 0; chain < CHAINS; chain++) {
    const random = Object.assign(new Random(`edits ${seed + chain}`), { seed: seed + chain });
    const reversible = chain % 4 !== 3;
    const editor = new Editor(random, reversible);
    const untried = EDIT_KINDS.filter((kind) => !applied.has(kind));
    const versions = chainOf(
      randomSchema(seed + chain, 6, { tails: chain % 2 === 1 }),
      editor,
      untried,
    );
    for (const kind of editor.applied) applied.add(kind);
    versions.forEach((layouts, i) => {
      for (const old of versions.slice(0, i).flat()) {
        const today = layouts.find(({ name }) => stemOf(name) === stemOf(old.name));
        checkConversion(old, today, random, reversible);
      }
    });
  }
  expect(EDIT_KINDS.filter((kind) => !applied.has(kind))).toEqual([]);
});
