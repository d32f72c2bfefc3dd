// This module writes the type and the functions of each `[T; ..]`. Its elements are either the
// caller's array, or lie in decoded bytes and are decoded one at a time.
import { hasTail, isSubByte, type RootShape, sizeOf } from "../../../runtime/layout/shape.js";
import { type Lines, printLines } from "../common/code.js";
import { decodeElement } from "./decode.js";
import { encodeElement, needsZeros } from "./encode.js";
import { fallible, stepParameters } from "./functions.js";
import { measure } from "./measure.js";
import { listName, listStepName, type Step, type TailList, tailListsOf } from "./names.js";
import { attempt, elementBase, failIf, type Place, rootPlace } from "./place.js";
import { declare } from "./types.js";

/** Defines the lists of a type's own fields or arms, each after those that it holds. */
export function listDefinitions(root: RootShape): Lines[] {
  return tailListsOf(root).flatMap((list) => {
    const place = (error: Place["error"]): Place => ({
      ...rootPlace(root, error),
      path: list.path,
      listDepth: list.listDepth + 1,
      value: "(*value)",
      base: elementBase("bytes", list.shape.element, "index"),
    });
    const [reading, writing] = [place("FIXREC_BAD_BYTES"), place("FIXREC_BAD_VALUE")];
    return [
      ...declarations(list),
      ...decoders(list, reading),
      getter(list, writing),
      ...measurers(list, writing),
      ...encoders(list, writing),
    ];
  });
}

function bitsOf({ shape }: TailList): number {
  return sizeOf(shape.element) * 8;
}

function declarations(list: TailList): Lines[] {
  const [type, item] = [listName(list, "list"), listName(list, "item")];
  const inner = { ...list, listDepth: list.listDepth + 1 };
  const [first, ...rest] = declare(list.shape.element, item, inner);
  return [
    [`typedef ${first as string}`, ...rest],
    [
      `/** A list in \`${list.path}\`. Once decoded it has no \`items\`: use \`${listName(list, "get")}\`. */`,
      `typedef struct ${type} {`,
      [`const ${item} *items;`, "size_t count;", "fixrec_elements stored;"],
      `} ${type};`,
    ],
    [
      "/** Points at the caller's array. */",
      `static inline ${type} ${listName(list, "of")}(const ${item} *items, size_t count) {`,
      [`${type} value = {items, count, {NULL, 0, {NULL, 0, 0, false}}};`, "return value;"],
      "}",
    ],
  ];
}

function listStep(list: TailList, step: Step, body: Lines): Lines {
  return fallible(listStepName(list, step), stepParameters(step, listName(list, "list")), body);
}

/** An element's step takes the bytes of all the elements, and its index. */
function itemStep(list: TailList, step: Step, body: Lines): Lines {
  const index = step === "measure" ? [] : ["size_t index"];
  const parameters = stepParameters(step, listName(list, "item"), ...index);
  return fallible(listStepName(list, step, "item"), parameters, body);
}

function decoders(list: TailList, place: Place): Lines[] {
  const element = decodeElement(list.shape.element, place, "index");
  const canFail = /\breturn /.test(printLines(element, ""));
  const decodeItem = listStepName(list, "decode", "item");
  const checkElements = [
    "for (size_t i = 0; !fixrec_tail->is_checked && i < value->count; i++) {",
    [
      `${listName(list, "item")} fixrec_copy;`,
      ...attempt(`${decodeItem}(&fixrec_copy, value->stored.start, i, fixrec_tail, field)`),
    ],
    "}",
  ];
  return [
    itemStep(list, "decode", element),
    listStep(list, "decode", [
      ...failIf(`!fixrec_follow_list(&value->stored, bytes, fixrec_tail, ${bitsOf(list)})`, place),
      "value->items = NULL;",
      "value->count = value->stored.count;",
      ...(canFail ? checkElements : []),
    ]),
  ];
}

function getter(list: TailList, place: Place): Lines {
  const item = `${listName(list, "item")} *fixrec_item`;
  const decodeItem = listStepName(list, "decode", "item");
  return [
    "/** Gives the element at `index`, without reading those before it. */",
    ...fallible(
      listName(list, "get"),
      [`const ${listName(list, "list")} *value`, "size_t index", item],
      [
        ...failIf(
          "index >= value->count || (!value->items && index >= value->stored.count)",
          place,
        ),
        "if (value->items) {",
        ["memmove(fixrec_item, value->items + index, sizeof *fixrec_item);", "return FIXREC_OK;"],
        "}",
        "fixrec_reader fixrec_tail = value->stored.tail;",
        "memset(fixrec_item, 0, sizeof *fixrec_item);",
        `return ${decodeItem}(fixrec_item, value->stored.start, index, &fixrec_tail, field);`,
      ],
    ),
  ];
}

/** Runs a step on each element. The cast is for C11, where a pointer to an array gains no `const`. */
function eachItem(list: TailList, step: Step, rest: string): Lines {
  const item = listName(list, "item");
  return [
    "for (size_t i = 0; i < value->count; i++) {",
    [
      `${item} fixrec_copy;`,
      `const ${item} *fixrec_item = value->items ? value->items + i : (const ${item} *)&fixrec_copy;`,
      "if (!value->items) {",
      attempt(`${listName(list, "get")}(value, i, &fixrec_copy, field)`),
      "}",
      ...attempt(`${listStepName(list, step, "item")}(fixrec_item, ${rest}, field)`),
    ],
    "}",
  ];
}

function measurers(list: TailList, place: Place): Lines[] {
  const { element } = list.shape;
  const elements = `value->items, sizeof *value->items, &value->stored, value->count, ${bitsOf(list)}`;
  const own = failIf(`!fixrec_add_list(fixrec_tail, ${elements}, "${list.path}")`, place);
  if (!hasTail(element)) return [listStep(list, "measure", own)];
  return [
    itemStep(list, "measure", measure(element, place)),
    listStep(list, "measure", [...own, ...eachItem(list, "measure", "fixrec_tail")]),
  ];
}

function encoders(list: TailList, place: Place): Lines[] {
  const { element } = list.shape;
  return [
    itemStep(list, "encode", encodeElement(element, place, "index")),
    listStep(list, "encode", [
      `uint64_t size = fixrec_content_size(value->count, ${bitsOf(list)});`,
      "bytes = fixrec_reserve(fixrec_tail, bytes, value->count, size);",
      ...failIf("!bytes", place),
      (isSubByte(element) || needsZeros(element)) && "memset(bytes, 0, (size_t)size);",
      ...eachItem(list, "encode", "bytes, i, fixrec_tail"),
    ]),
  ];
}
