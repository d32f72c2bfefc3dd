// Aligned layouts against gcc. Each random type is written twice, as a schema and as a C struct.
import { expect, test } from "vitest";
import { armOffset } from "../../dist/runtime/layout/shape.js";
import { layoutsOf } from "../support/layouts.js";
import { scratch, seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { describeWithTool } from "../support/tools.js";
import { COMPILE_TIME, compileAndRun } from "./c-compile.js";

const TYPE_COUNT = 300;
/** Only the first types are nested in others, which keeps every size small. */
const NESTED_COUNT = 24;

/** Each entry is a schema's type, its attributes, and a C declaration in which `$` is the name. */
const LEAVES = [
  ...[8, 16, 32, 64].map((bits) => [`u${bits}`, "", `uint${bits}_t $`]),
  ["i128", "", "__int128 $"],
  ["u128", "", "unsigned __int128 $"],
  ["i24", "", "char $[3]"],
  ["u48", "", "char $[6]"],
  ["f16", "", "half $"],
  ["f32", "", "float $"],
  ["f64", "", "double $"],
  ["bool", "", "_Bool $"],
  ["Color", "", "uint16_t $"],
  ["uuid", "", "char $[16]"],
  ["bytes(8)", "", "char $[8]"],
  ["date", "", "int32_t $"],
  ["timestamp(ns)", "", "int64_t $"],
  ["decimal(9, 2)", "", "int32_t $"],
  ["decimal(18, 2)", "", "int64_t $"],
  ["decimal(19, 2)", "", "__int128 $"],
  ["decimal(30, 2)", "@stored(u16)", "uint16_t $"],
  ["decimal(4, 2)", "@stored(i128)", "__int128 $"],
  ["decimal(7, 2)", "@stored(comp3)", "char $[4]"],
  ["decimal(15, 2)", "@stored(comp3)", "char $[8]"],
  ["date", "@stored(u24)", "char $[3]"],
  ["timestamp(s)", "@stored(u32)", "uint32_t $"],
  ["i16?", "@null(-1)", "int16_t $"],
  ["u128?", "@null(0)", "unsigned __int128 $"],
  ["f16?", "@null(nan)", "half $"],
  ["f64?", "@null(nan)", "double $"],
  ["Color?", "@null(9)", "uint16_t $"],
  ["timestamp?", "@stored(u32) @null(0)", "uint32_t $"],
  ["string(4)", "", "char $[4]"],
  ["string(2)", "@encoding(ebcdic)", "char $[2]"],
  ["string(6)", "@encoding(utf16)", "uint16_t $[3]"],
];

const UNIT_TYPES = { 16: "uint16_t", 32: "uint32_t", 64: "uint64_t", 128: "unsigned __int128" };

function randomField(random, name, index) {
  const inner =
    index > 0 && random.chance(0.25) && `T${random.integer(0, Math.min(index, NESTED_COUNT) - 1)}`;
  const [type, attributes, c] = inner ? [inner, "", `struct ${inner} $`] : random.pick(LEAVES);
  const length = random.chance(0.2) && random.integer(1, 3);
  return {
    schema: `${name}: ${length ? `[${type}; ${length}]` : type} ${attributes};`,
    c: `${c.replace("$", length ? `${name}[${length}]` : name)};`,
  };
}

function randomUnit(random, name) {
  const bits = random.pick([8, 16, 24, 32, 40, 64, 72, 96, 128]);
  return {
    schema: `bits u${bits} { ${name}: u3; pad(${bits - 3}); }`,
    c: UNIT_TYPES[bits] ? `${UNIT_TYPES[bits]} ${name};` : `char ${name}[${bits / 8}];`,
  };
}

function randomType(random, index) {
  const name = `T${index}`;
  const limit = random.pick(["", "", "", 1, 2, 4, 8]);
  const tag = random.chance(0.35) && random.pick([8, 16, 32]);
  const parts = random.many(1, 5, (i) =>
    !tag && random.chance(0.2) ? randomUnit(random, `m${i}`) : randomField(random, `m${i}`, index),
  );
  const [body, members] = ["schema", "c"].map((form) => parts.map((part) => part[form]).join(" "));
  const head = tag ? `union ${name} : u${tag}` : `record ${name}`;
  const struct = tag ? `uint${tag}_t tag; union { ${members} };` : members;
  const offsets = parts.map((_, i) => `offsetof(struct ${name}, m${i})`);
  const facts = [`sizeof(struct ${name})`, `_Alignof(struct ${name})`, ...offsets];
  return {
    name,
    schema: `${head} @aligned${limit && `(${limit})`} { ${body} }`,
    c: `#pragma pack(${limit})\n__extension__ struct ${name} { ${struct} };`,
    print: `printf("${facts.map(() => "%zu").join(" ")}\\n", ${facts.join(", ")});`,
  };
}

function programOf(types) {
  return `
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#ifdef __FLT16_MAX__
__extension__ typedef _Float16 half;
#else
typedef uint16_t half;
#endif
${types.map(({ c }) => c).join("\n")}
int main(void) {
${types.map(({ print }) => print).join("\n")}
}`;
}

describeWithTool(["gcc"], "aligned records and unions", (gcc) => {
  test(
    `have the size, the alignment and the offsets that gcc gives (seed ${seed})`,
    () => {
      const random = new Random(seed);
      const types = Array.from({ length: TYPE_COUNT }, (_, index) => randomType(random, index));
      const schemas = ["enum Color : u16 { red }", ...types.map(({ schema }) => schema)];
      const layouts = layoutsOf(schemas.join("\n"));
      const lines = compileAndRun(gcc, ["-std=c11"], scratch(), programOf(types)).split("\n");
      types.forEach(({ name, schema }, i) => {
        const type = layouts[name].types[name];
        const offsets =
          type.fields?.map(({ offset }) => offset) ?? type.arms.map(() => armOffset(type));
        expect([type.size, type.alignment, ...offsets].join(" "), schema).toBe(lines[i]);
      });
    },
    COMPILE_TIME,
  );
});
