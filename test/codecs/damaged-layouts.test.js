// A layout may come from a file, so codecFromLayout has to refuse a damaged one or run it safely.
import { deepStrictEqual } from "node:assert";
import { codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue, spoiled } from "../support/random-value.js";
import { errorOf, layoutsOf, outcome } from "./codecs.js";

const { Outer } = layoutsOf(`
  enum Side : u8 { buy, sell }
  record Inner { a: u16; side: Side = buy; }
  record Outer { inner: Inner; bits u8 { low: u4; high: u4; } }`);
const inner = (layout) => layout.types.Inner.fields;

test.each([
  ["layout.fingerprint", (layout) => (inner(layout)[0].type.signed = true)],
  ["layout.size", (layout) => layout.size++],
  ["layout.types.Side", (layout) => delete layout.types.Side],
  ["layout.types.Side.members", (layout) => (layout.types.Side.members[1].number = 0)],
  ["layout.types.Inner.fields[0].name", (layout) => (inner(layout)[0].name = "__proto__")],
  ["layout.types.Inner.fields[1].offset", (layout) => (inner(layout)[1].offset = 1)],
  ["layout.types.Inner.fields[1].offset", (layout) => (inner(layout)[1].offset = 3)],
  ["layout.types.Inner.fields[1].default", (layout) => (inner(layout)[1].default = "hold")],
  [
    "layout.types.Outer.fields[2].offset",
    (layout) => (layout.types.Outer.fields[2].bits.shift = 3),
  ],
  [
    "layout.types.Inner.fields[0].type.kind",
    (layout) => (inner(layout)[0].type = { kind: "record", key: "Inner" }),
  ],
])("damage is reported at %s", (path, damage) => {
  const layout = structuredClone(Outer);
  damage(layout);
  expect(errorOf(() => codecFromLayout(layout))).toMatchObject({ code: "invalid-value", path });
});

test("a type nested 100,000 deep is refused without a stack overflow", () => {
  const layout = structuredClone(Outer);
  const [field] = inner(layout);
  for (let i = 0; i < 100_000; i++) field.type = { kind: "array", length: 1, element: field.type };
  expect(errorOf(() => codecFromLayout(layout))?.message).toContain("64 levels");
});

function objectsIn(json) {
  return typeof json === "object" ? [json, ...Object.values(json).flatMap(objectsIn)] : [];
}

/** Removes a property, spoils it, or copies one in from elsewhere, which is more often plausible. */
function damaged(layout, random) {
  const copy = structuredClone(layout);
  const objects = objectsIn(copy);
  const target = random.pick(objects);
  const key = random.pick(Object.keys(target));
  const [otherKey, other] = random.pick(Object.entries(random.pick(objects)));
  random.pick([
    () => delete target[key],
    () => (target[key] = spoiled(target[key], random)),
    () => (target[key] = other),
    () => (target[otherKey] = other),
  ])();
  return copy;
}

test(`random damage gives a FixrecError or a codec that stays in bounds, seed ${seed}`, () => {
  const random = new Random(seed);
  const counts = { refused: 0, accepted: 0 };
  for (const layout of Object.values(layoutsOf(printSchema(randomSchema(seed, 40))))) {
    const value = randomValue(layout, random);
    for (let run = 0; run < 60; run++) {
      const { value: codec } = outcome(() => codecFromLayout(damaged(layout, random)));
      counts[codec ? "accepted" : "refused"]++;
      if (!codec) continue;
      const bytes = new Uint8Array(layout.size + 2000).fill(0xaa);
      outcome(() => codec.serialize(value, bytes, 8));
      outcome(() => codec.deserialize(bytes, 8));
      deepStrictEqual(
        bytes.fill(0xaa, 8, 8 + layout.size),
        new Uint8Array(bytes.length).fill(0xaa),
      );
    }
  }
  expect(counts.refused).toBeGreaterThan(1000);
  expect(counts.accepted).toBeGreaterThan(50);
});
