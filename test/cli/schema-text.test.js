import { expect, test } from "vitest";
import { schemaText } from "../../dist/compiler/report/schema-text.js";
import { layoutsOf } from "../support/layouts.js";
import { seed } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";

test.each([0, 1, 2, 3].map((n) => seed + n))("a printed schema has its layout, seed %i", (n) => {
  const layouts = Object.values(layoutsOf(printSchema(randomSchema(n))));
  const stored = layouts.filter(({ name, types }) => types[name].kind !== "protocol");
  expect(stored.length).toBeGreaterThan(0);
  for (const layout of stored) expect(layoutsOf(schemaText(layout))[layout.name]).toEqual(layout);
});

test("a default cannot send codes to the terminal", () => {
  const text = 'record R {\n  s: string(9) = "\\u001b\\u009b\\u202e" @was(t);\n}\n';
  expect(schemaText(layoutsOf(text).R)).toBe(text);
});
