import { atVersion, codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { hex, seed } from "../support/project.js";
import { laterLayout, randomChains } from "../support/random-chains.js";
import { EDIT_KINDS } from "../support/random-edits.js";
import { randomValue } from "../support/random-value.js";
import { valueIn } from "../support/value-model.js";

const CHAINS = 24;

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
  const chains = randomChains(CHAINS);
  for (const { versions, random, reversible } of chains) {
    versions.forEach((layouts, i) => {
      for (const old of versions.slice(0, i).flat()) {
        checkConversion(old, laterLayout(old, layouts), random, reversible);
      }
    });
  }
  expect(EDIT_KINDS.filter((kind) => !chains.some(({ edits }) => edits.has(kind)))).toEqual([]);
});
