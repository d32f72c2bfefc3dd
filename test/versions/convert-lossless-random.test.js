import { isDeepStrictEqual } from "node:util";
import { atVersion, codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { scratch, seed } from "../support/project.js";
import { Editor, stemOf } from "../support/random-edits.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";

/** Whether the value is the same after writing and reading, or the code of the error. */
function outcomeOf(codec, value) {
  try {
    return isDeepStrictEqual(codec.deserialize(codec.serialize(value)), value) ? "kept" : "changed";
  } catch (error) {
    return error.code;
  }
}

test(`allowLoss: false refuses just the values that would change (seed ${seed})`, () => {
  const seen = new Set();
  for (let round = seed; round < seed + 20; round++) {
    const [random, folder] = [new Random(`lossless ${round}`), scratch()];
    const first = randomSchema(round, 6);
    const [olds, todays] = [first, new Editor(random, true).edited(first, 20)].map((schema, i) =>
      Object.values(layoutsOf(`version ${i + 1};\n${printSchema(schema)}`, folder)),
    );
    for (const old of olds) {
      const layout = todays.find(({ name }) => stemOf(name) === stemOf(old.name));
      const today = { ...codecFromLayout(layout), history: [old] };
      const [lossy, lossless] = [true, false].map((allowLoss) =>
        atVersion(today, old.version, { allowLoss }),
      );
      for (let i = 0; i < 10; i++) {
        const value =
          i % 2
            ? today.deserialize(today.serialize(randomValue(layout, random)))
            : lossy.deserialize(codecFromLayout(old).serialize(randomValue(old, random)));
        const outcome = outcomeOf(lossy, value);
        seen.add(outcome);
        expect(outcomeOf(lossless, value), `seed ${round}: ${old.name}`).toBe(
          outcome === "changed" ? "invalid-value" : outcome,
        );
      }
    }
  }
  expect([...seen]).toEqual(expect.arrayContaining(["kept", "changed"]));
});
