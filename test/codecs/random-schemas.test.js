// Generated code against codecFromLayout, over random schemas and values.
import { deepStrictEqual } from "node:assert";
import { codecFromLayout } from "fixrec";
import { beforeAll, describe, expect, test } from "vitest";
import { generated, seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue, spoiled } from "../support/random-value.js";
import { layoutsOf, outcome } from "./codecs.js";

/** A copy of a value in which each view has given way to its fields. */
function throughViews(value) {
  if (Array.isArray(value)) return value.map(throughViews);
  if (typeof value?.$moveTo !== "function") return value;
  const properties = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(value));
  const names = Object.keys(properties).filter((name) => properties[name].get);
  return Object.fromEntries(names.map((name) => [name, throughViews(value[name])]));
}

describe.each([seed, seed + 1])("the schema of seed %i", (schemaSeed) => {
  const text = printSchema(randomSchema(schemaSeed, 50));
  let module;
  let layouts;
  beforeAll(async () => {
    layouts = Object.values(layoutsOf(text));
    module = await generated(text);
  });

  /** Runs `check` some times for each record and union. */
  function forAll(runs, check, kinds = ["record", "union"]) {
    const random = new Random(schemaSeed);
    for (const layout of layouts) {
      const { name, size, types } = layout;
      if (!kinds.includes(types[name].kind)) continue;
      const reference = codecFromLayout(layout);
      const value = (options) => randomValue(layout, random, options);
      for (let run = 0; run < runs; run++) {
        // Small and large buffers take different routes through the runtime.
        const offset = random.integer(0, 9);
        const dirty = random.bytes(3 + offset + size + random.pick([0, 5, 1100])).subarray(3);
        const holding = (bytes) => {
          const copy = dirty.slice();
          copy.set(bytes, offset);
          return copy;
        };
        try {
          check({ name, codec: module[name], reference, value, random, dirty, offset, holding });
        } catch (error) {
          error.message = `${name}, run ${run}: ${error.message}`;
          throw error;
        }
      }
    }
  }

  test("each codec carries the layout that compile gives", () => {
    expect(layouts).toHaveLength(50);
    for (const layout of layouts) {
      const { name, size, version, fingerprint } = layout;
      expect(module[name]).toMatchObject({ name, size, version, fingerprint });
      expect(module[name].layout).toEqual(JSON.parse(JSON.stringify(layout)));
    }
  });

  test("a value reads back as it was written", () => {
    forAll(12, ({ codec, reference, value, dirty, offset }) => {
      const written = value();
      for (const { serialize, deserialize } of [reference, codec]) {
        deepStrictEqual(deserialize(serialize(written, dirty, offset), offset), written);
      }
    });
  });

  test("the bytes are the same whatever the buffer held, and none outside changes", () => {
    forAll(12, ({ codec, reference, value, dirty, offset, holding }) => {
      const written = value({ lossy: true });
      const bytes = reference.serialize(written);
      deepStrictEqual(codec.serialize(written), bytes);
      deepStrictEqual(reference.serialize(written, dirty.slice(), offset), holding(bytes));
      deepStrictEqual(codec.serialize(written, dirty.slice(), offset), holding(bytes));
    });
  });

  test("a wrong value gets the same error, and no byte outside changes", () => {
    let refused = 0;
    forAll(30, ({ codec, reference, value, random, dirty, offset, holding }) => {
      const wrong = spoiled(value(), random);
      const [expected, actual] = [reference, codec].map(({ serialize }) => {
        const bytes = dirty.slice();
        const result = outcome(() => serialize(wrong, bytes, offset));
        deepStrictEqual(bytes, holding(bytes.subarray(offset, offset + codec.size)));
        return result;
      });
      deepStrictEqual(actual, expected);
      if (expected.error?.code === "invalid-value") refused++;
    });
    expect(refused).toBeGreaterThan(layouts.length * 15);
  });

  test("damaged and random bytes give the same value or the same error", () => {
    const codes = new Set();
    forAll(30, ({ name, codec, reference, value, random, dirty, offset }) => {
      if (random.chance(0.8)) reference.serialize(value(), dirty, offset);
      dirty[offset + random.integer(0, codec.size - 1)] = random.pick([0, 2, 0x80, 0xff]);
      const expected = outcome(() => reference.deserialize(dirty, offset));
      // Unlike deepStrictEqual, toEqual leaves the bits of a NaN in a typed array open.
      expect(outcome(() => codec.deserialize(dirty, offset))).toEqual(expected);
      const into = module[`deserialize${name}Into`];
      if (into) expect(outcome(() => into(value(), dirty, offset))).toEqual(expected);
      codes.add(expected.error?.code);
    });
    expect(codes).toEqual(new Set([undefined, "invalid-bytes"]));
  });

  test("deserialize…Into fills an empty or a used target", () => {
    const check = ({ name, reference, value, random, dirty, offset }) => {
      const written = value();
      const target = random.chance(0.2) ? {} : value();
      reference.serialize(written, dirty, offset);
      expect(module[`deserialize${name}Into`](target, dirty, offset)).toBe(target);
      deepStrictEqual(target, written);
    };
    forAll(8, check, ["record"]);
  });

  test("a view's getters give the fields", () => {
    const check = ({ name, reference, value, dirty, offset }) => {
      const written = value();
      const view = new module[`${name}View`](dirty).$moveTo(offset);
      reference.serialize(written, dirty, offset);
      for (const field of Object.keys(written)) {
        deepStrictEqual(throughViews(view[field]), written[field]);
      }
    };
    forAll(8, check, ["record"]);
  });

  test("a view's setter changes its own field alone, or fails as serialize does", () => {
    const check = ({ name, reference, value, random, dirty, offset }) => {
      const before = value();
      const field = random.pick(Object.keys(before));
      const fitting = value({ lossy: true })[field];
      const changed = random.chance(0.3) ? spoiled(fitting, random) : fitting;
      const after = { ...before, [field]: changed };
      const expected = outcome(() => reference.serialize(after, dirty.slice(), offset));
      const view = new module[`${name}View`](reference.serialize(before, dirty, offset), offset);
      const actual = outcome(() => {
        view[field] = changed;
        return dirty;
      });
      deepStrictEqual(actual, expected);
    };
    forAll(24, check, ["record"]);
  });
});
