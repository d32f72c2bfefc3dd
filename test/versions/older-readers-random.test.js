// The generated readers of earlier versions, against the model and against the interpreted steps.
import { deepStrictEqual } from "node:assert";
import path from "node:path";
import { atVersion, codecFromLayout } from "fixrec";
import { readWhole } from "fixrec/codegen";
import { generate } from "fixrec/compiler";
import { beforeAll, expect, test } from "vitest";
import { scratch, seed } from "../support/project.js";
import { chainProject } from "../support/random-chains.js";
import { Random } from "../support/random-source.js";
import { typeErrors } from "../support/type-errors.js";

const CHAINS = 8;
const DAMAGES_A_CASE = 12;
let project;
let cases;

beforeAll(async () => {
  project = chainProject(CHAINS);
  const out = scratch();
  await generate(project.folder, { out, target: "js" });
  cases = [];
  for (const { module, old, today, ...rest } of project.cases) {
    if (old.fingerprint === today.fingerprint) continue;
    const codec = (await import(path.join(out, `${module}.js`)))[today.name];
    cases.push({ ...rest, old, codec, place: `${module}: ${old.name} of version ${old.version}` });
  }
}, 60_000);

/** Runs the generated reader alone, so that the steps cannot stand in for it. */
function readDirectly({ codec, old }, bytes) {
  const { read } = codec.$readers[old.fingerprint];
  if (atVersion(codec, old.version).sizeAt) return readWhole(read, bytes, 0, old.size, old.name);
  return read(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0);
}

function outcomeOf(read) {
  try {
    return { value: read() };
  } catch ({ code, path, message }) {
    return { code, path, message };
  }
}

test(`each generated reader gives the model's value (seed ${seed})`, () => {
  expect(cases.length).toBeGreaterThan(20 * CHAINS);
  for (const each of cases) {
    const expected = codecFromLayout(each.codec.layout).deserialize(each.expected);
    const value = readDirectly(each, each.bytes);
    // `toStrictEqual` would take a field named `constructor` for the value's class.
    deepStrictEqual({ place: each.place, value }, { place: each.place, value: expected });
    expect(Object.keys(value), each.place).toEqual(Object.keys(expected));
  }
});

test(`damaged bytes give the same value or error with and without readers (seed ${seed})`, () => {
  const random = new Random(`damage ${seed}`);
  let errors = 0;
  for (const { codec, old, bytes, place } of cases) {
    const interpreted = { ...codec, $readers: undefined };
    for (let i = 0; i < DAMAGES_A_CASE; i++) {
      const damaged = bytes.slice();
      for (let k = 0; k <= i % 3; k++)
        damaged[random.integer(0, damaged.length - 1)] = random.pick([0, 1, 32, 0x80, 0xff]);
      const options = { allowLoss: i % 4 !== 0 };
      const [found, expected] = [codec, interpreted].map((each) =>
        outcomeOf(() => atVersion(each, old.version, options).deserialize(damaged)),
      );
      deepStrictEqual({ place, ...found }, { place, ...expected });
      if (expected.code) errors++;
    }
  }
  expect(errors).toBeGreaterThan(cases.length);
}, 60_000);

test(`the readers are strict TypeScript (seed ${seed})`, async () => {
  const out = scratch();
  await generate(project.folder, { out, target: "ts" });
  const modules = new Set(project.cases.map(({ module }) => path.join(out, `${module}.ts`)));
  expect(typeErrors([...modules])).toEqual([]);
}, 60_000);
