// This module writes `T_decode_version` and `T_find_version`, and the readers of older versions behind them.
import { fingerprintOf } from "../../../runtime/layout/fingerprint.js";
import {
  armOffset,
  type NamedShape,
  type RecordShape,
  rootHasTail,
  type RootShape,
} from "../../../runtime/layout/shape.js";
import type { SchemaModule } from "../../layout/notes.js";
import { type Lines } from "../common/code.js";
import { typesInOrder } from "../common/modules.js";
import { Pairing } from "../common/pairing.js";
import type { EnumReader, RecordReader, RootReader, UnionReader } from "../common/readings.js";
import { decodeUnit } from "./decode.js";
import { defaultFunction, setDefault } from "./defaults.js";
import { checkSize, checkTailIsUsed, fallible } from "./functions.js";
import { memberNamer, olderName, prefixedName, typeName, type VersionNames } from "./names.js";
import { type Decode, readOlder } from "./older-values.js";
import { attempt, member, type Place, rootPlace, switchOnTag } from "./place.js";
import { skipField, skipFunction } from "./skips.js";
import { shieldImported } from "./system-macros.js";

/** The versions that store a type alike. `reader` is undefined if they store it as today's does. */
interface StoredForm {
  readonly versions: number[];
  readonly reader: RootReader | undefined;
}

/** Defines what reads every recorded version of the module's types without tails. */
export function versionFunctions(module: SchemaModule, namesOf: VersionNames): Lines[] {
  const pairing = new Pairing(module);
  const entryPoints = typesInOrder(module).flatMap((root) => {
    if (root.kind === "enum" || rootHasTail(root)) return [];
    const forms = storedForms(root, module, pairing);
    const names = namesOf(root);
    return [decodeVersion(names.decode, root, forms), findVersion(names.find, forms)];
  });
  const defineFor = (type: NamedShape, name: string, code: Lines): Lines =>
    once(name, module.notes.homes.get(type) === module.path ? code : shieldImported(type, code));

  const defaulted = new Set<RecordShape>();
  const readers = pairing.readers.flatMap((reader) => {
    // An open enum keeps its numbers, so it needs no reader.
    if (reader.kind === "enum" && reader.from.open) return [];
    const name = olderName("read", reader.to, reader.from);
    const code =
      reader.kind === "enum" ? enumReader(name, reader) : rootReader(name, reader, defaulted);
    return [defineFor(reader.to, name, code)];
  });
  const defaults = new Map<RecordShape, Lines>();
  defaulted.forEach(function defineDefault(record): void {
    if (defaults.has(record)) return;
    const called = new Set<RecordShape>();
    const code = defaultFunction(record, called);
    called.forEach(defineDefault);
    defaults.set(record, defineFor(record, olderName("default", record), code));
  });
  const skippers = pairing.skippers.map((skipper) =>
    once(olderName("skip", skipper.from), skipFunction(skipper)),
  );
  return [...skippers, ...defaults.values(), ...readers, ...entryPoints];
}

/** Each header that uses an imported type defines what its own history needs, and the first one counts. */
function once(name: string, code: Lines): Lines {
  const guard = name.replace("fixrec_", "FIXREC_HAS_");
  return [`#ifndef ${guard}`, `#define ${guard}`, ...code, "#endif"];
}

/** Groups the recorded versions by their fingerprint, today's first. */
function storedForms(
  root: RootShape,
  { version }: SchemaModule,
  pairing: Pairing,
): Map<string, StoredForm> {
  const today: StoredForm = { versions: [version], reader: undefined };
  const forms = new Map([[fingerprintOf(root), today]]);
  for (const { layout, reader } of pairing.versionsOf(root).reverse()) {
    const form = forms.get(layout.fingerprint) ?? { versions: [], reader };
    form.versions.push(layout.version);
    forms.set(layout.fingerprint, form);
  }
  return forms;
}

function decodeVersion(name: string, root: RootShape, forms: Map<string, StoredForm>): Lines {
  const cases = [...forms.values()].flatMap(({ versions, reader }) => [
    ...versions.map((version) => `case ${version}:`),
    reader
      ? readWhole(reader)
      : [`return ${prefixedName(root, "decode")}(value, bytes, size, field);`],
  ]);
  const hadTail = [...forms.values()].some(({ reader }) => reader && rootHasTail(reader.from));
  return [
    "/** Decodes the bytes of a recorded version as today's type. */",
    ...fallible(
      name,
      [
        `${typeName(root)} *value`,
        "uint32_t fixrec_version",
        "const uint8_t *bytes",
        "size_t size",
      ],
      [
        hadTail && "fixrec_reader fixrec_tail;",
        "switch (fixrec_version) {",
        ...cases,
        "}",
        `return fixrec_fail(FIXREC_UNKNOWN_VERSION, "${root.name}", field);`,
      ],
    ),
  ];
}

function readWhole({ from, to }: RootReader): Lines {
  const name = olderName("read", to, from);
  if (!rootHasTail(from))
    return [...checkSize(to, `${from.size}`), `return ${name}(value, bytes, field);`];
  return [
    ...attempt(`fixrec_open_tail(&fixrec_tail, bytes, size, ${from.size}, "${to.name}", field)`),
    ...attempt(`${name}(value, bytes, &fixrec_tail, field)`),
    ...checkTailIsUsed(to),
    "return FIXREC_OK;",
  ];
}

function findVersion(name: string, forms: Map<string, StoredForm>): Lines {
  const tests = [...forms].flatMap(([fingerprint, { versions }], i) => [
    `${i === 0 ? "if" : "else if"} (memcmp(bytes, "${fingerprint.replace(/../g, "\\x$&")}", 8) == 0)`,
    [`*fixrec_version = ${versions[0]};`],
  ]);
  return [
    "/** Finds the latest version whose fingerprint is the 8 bytes at `bytes`, if there is one. */",
    `static inline bool ${name}(uint32_t *fixrec_version, const uint8_t *bytes) {`,
    [...tests, "else", ["return false;"], "return true;"],
    "}",
  ];
}

function enumReader(name: string, { to, members }: EnumReader): Lines {
  const cases = members.map(
    ({ source, target }) =>
      `case ${source.number}: *value = ${target.number}; return true; /* ${target.name} */`,
  );
  return [
    `static inline bool ${name}(${typeName(to)} *value, int64_t fixrec_stored) {`,
    ["switch (fixrec_stored) {", ...cases, "}", "return false;"],
    "}",
  ];
}

function rootReader(name: string, reader: RootReader, defaulted: Set<RecordShape>): Lines {
  const place = rootPlace(reader.to, "FIXREC_BAD_BYTES");
  const tail = rootHasTail(reader.from) ? ["fixrec_reader *fixrec_tail"] : [];
  return [
    `/** Reads \`${reader.to.name}\` as version ${reader.version} stored it. */`,
    ...fallible(
      name,
      [`${typeName(reader.to)} *value`, "const uint8_t *bytes", ...tail],
      reader.kind === "record"
        ? recordBody(reader, place, defaulted)
        : unionBody(reader, place, defaulted),
    ),
  ];
}

function recordBody(reader: RecordReader, place: Place, defaulted: Set<RecordShape>): Lines {
  const nameOf = memberNamer(reader.to);
  const kept = reader.steps.flatMap((step) => {
    if ("skip" in step) return skipField(step, place);
    const { source, target, reading } = step;
    const at = {
      ...member(place, nameOf(target), source.offset),
      path: `${place.path}.${target.name}`,
    };
    const inUnit: Decode = (type, to) => decodeUnit([{ ...source, type }], () => to);
    return readOlder(reading, at, defaulted, source.bits && inUnit);
  });
  const added = reader.added.flatMap((field) =>
    setDefault(field, member(place, nameOf(field)), defaulted),
  );
  return [...kept, ...added];
}

function unionBody(reader: UnionReader, place: Place, defaulted: Set<RecordShape>): Lines {
  const nameOf = memberNamer(reader.to);
  return switchOnTag(reader.from, reader.arms, place, ({ target, reading }) => {
    const at = {
      ...member(place, `value.${nameOf(target)}`, armOffset(reader.from)),
      path: `${place.path}.${target.name}`,
    };
    return [
      `value->kind = ${target.number}; /* ${target.name} */`,
      ...(reading ? readOlder(reading, at, defaulted) : []),
    ];
  });
}
