// This module writes the functions of a record or a union, around the bodies of other modules.
import { TAIL_SIZE_BYTES } from "../../../runtime/buffer/tail.js";
import { rootHasTail, type RootShape } from "../../../runtime/layout/shape.js";
import { type Lines, printLines } from "../common/code.js";
import { decodeBody } from "./decode.js";
import { encodeBody } from "./encode.js";
import { measureBody } from "./measure.js";
import { prefixedName, type Step, stepName, typeName } from "./names.js";
import { attempt } from "./place.js";

/** Defines a function that can fail. Its last parameter is `field`, and it gets the locals it uses. */
export function fallible(name: string, parameters: readonly string[], body: Lines): Lines {
  const code = printLines(body, "").replace(/"[^"]*"|(\.|->)\w+/g, "");
  const all = [...parameters, "const char **field"];
  const unused = all
    .map((parameter) => /\w+$/.exec(parameter)![0])
    .filter((parameter) => !new RegExp(`\\b${parameter}\\b`).test(code));
  const last = body.at(-1);
  return [
    `static inline fixrec_error ${name}(`,
    [`${all.join(", ")}) {`],
    [
      /^error = /m.test(code) && "fixrec_error error;",
      /^unit = /m.test(code) && "uint64_t unit;",
      ...unused.map((parameter) => `(void)${parameter};`),
      ...body,
      !(typeof last === "string" && last.startsWith("return ")) && "return FIXREC_OK;",
    ],
    "}",
  ];
}

/** Lists the parameters of a step for a value of `type`. `more` stand before the tail. */
export function stepParameters(step: Step, type: string, ...more: string[]): string[] {
  switch (step) {
    case "decode":
      return [`${type} *value`, "const uint8_t *bytes", ...more, "fixrec_reader *fixrec_tail"];
    case "encode":
      return [`const ${type} *value`, "uint8_t *bytes", ...more, "fixrec_writer *fixrec_tail"];
    case "measure":
      return [`const ${type} *value`, ...more, "fixrec_meter *fixrec_tail"];
  }
}

/** Defines the public functions of a type, after those that they need. */
export function functionsOf(root: RootShape): Lines[] {
  if (rootHasTail(root)) return [...stepFunctions(root), ...wholeFunctions(root)];
  const check = checkSize(root, prefixedName(root, "SIZE"));
  return [
    codecFunction(root, "encode", [...check, ...encodeBody(root)]),
    codecFunction(root, "decode", [...check, ...decodeBody(root)]),
  ];
}

/** Refuses a buffer of fewer than `needed` bytes. */
export function checkSize({ name }: RootShape, needed: string): Lines {
  return [`if (size < ${needed})`, [`return fixrec_fail(FIXREC_SHORT_BUFFER, "${name}", field);`]];
}

/** Refuses a tail with bytes that no pointer leads to. */
export function checkTailIsUsed({ name }: RootShape): Lines {
  return [
    "if (fixrec_tail.next != fixrec_tail.size)",
    [`return fixrec_fail(FIXREC_BAD_BYTES, "${name}", field);`],
  ];
}

function codecFunction(root: RootShape, verb: "encode" | "decode", body: Lines): Lines {
  const parameters = [...stepParameters(verb, typeName(root)).slice(0, 2), "size_t size"];
  return fallible(prefixedName(root, verb), parameters, body);
}

/** These work on a fixed part and a tail that may be an outer value's. */
function stepFunctions(root: RootShape): Lines[] {
  const define = (step: Step, body: Lines): Lines =>
    fallible(stepName(root, step), stepParameters(step, typeName(root)), body);
  return [
    define("measure", measureBody(root)),
    define("encode", encodeBody(root)),
    define("decode", decodeBody(root)),
  ];
}

/** These work on an outermost value: the fixed part, the tail's size, and the tail. */
function wholeFunctions(root: RootShape): Lines[] {
  const fixed = prefixedName(root, "SIZE");
  const blame = `"${root.name}", field`;
  const measured = (target: string): Lines => [
    `fixrec_meter fixrec_total = {0, ${target}, UINTPTR_MAX, NULL};`,
    ...attempt(`${stepName(root, "measure")}(value, &fixrec_total, field)`),
  ];
  return [
    [
      "/** Gives the whole size that encoding the value takes. */",
      ...fallible(
        prefixedName(root, "size_of"),
        [`const ${typeName(root)} *value`, "size_t *size"],
        [...measured("0"), `*size = ${fixed} + ${TAIL_SIZE_BYTES} + fixrec_total.size;`],
      ),
    ],
    [
      "/** Gives the whole size of the value at `bytes`, whose tail need not be there yet. */",
      ...fallible(
        prefixedName(root, "size_at"),
        ["const uint8_t *bytes", "size_t size", "size_t *fixrec_whole"],
        [`return fixrec_size_at(bytes, size, ${fixed}, fixrec_whole, ${blame});`],
      ),
    ],
    codecFunction(root, "encode", [
      "fixrec_writer fixrec_tail;",
      ...measured("(uintptr_t)bytes"),
      ...attempt(`fixrec_begin_tail(&fixrec_tail, &fixrec_total, bytes, size, ${fixed}, ${blame})`),
      `return ${stepName(root, "encode")}(value, bytes, &fixrec_tail, field);`,
    ]),
    codecFunction(root, "decode", [
      "fixrec_reader fixrec_tail;",
      ...attempt(`fixrec_open_tail(&fixrec_tail, bytes, size, ${fixed}, ${blame})`),
      ...attempt(`${stepName(root, "decode")}(value, bytes, &fixrec_tail, field)`),
      ...checkTailIsUsed(root),
    ]),
  ];
}
