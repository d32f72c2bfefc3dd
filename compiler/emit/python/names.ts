// This module lists the names that Python and the generated code reserve in each kind of place.
import path from "node:path";
import { type RecordShape, rootHasTail } from "../../../runtime/layout/shape.js";
import { type Problem, problems } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { wholeFile } from "../../diagnostics/source.js";
import type { SchemaModule } from "../../layout/notes.js";
import { schemaStem } from "../../source/schema-path.js";
import type { EmitOptions } from "../back-end.js";
import { type Language, Namespace, safeName, wordSet } from "../common/names.js";
import { sourceName } from "../paths.js";
import { RESERVED_HELPERS, STANDARD_MODULES } from "./helpers.js";

export const TITLE = "Python";

const KEYWORDS = `
  False None True and as assert async await break class continue def del elif else except finally
  for from global if import in is lambda nonlocal not or pass raise return try while with yield`;

const CLASS_MEMBERS = "SIZE VERSION FINGERPRINT DTYPE serialize serialize_into deserialize mro";

const GLOBALS = `
  ${STANDARD_MODULES.join(" ")} ${[...RESERVED_HELPERS.keys()].join(" ")}
  OverflowError TypeError UnicodeError ValueError abs bool bytearray bytes classmethod dict divmod
  enumerate float hasattr int isinstance len list memoryview range repr str sum type IndexError`;

const LOCALS = "self cls buffer offset raw item tag data value";

/** A module of one of these names is built in, or would hide one that generated code loads. */
const LOADED_MODULES = `
  ${STANDARD_MODULES.join(" ")} __init__ __main__ abc annotationlib array ast builtins codecs
  collections contextlib contextvars copy copyreg dis encodings errno functools gc importlib inspect
  io itertools keyword linecache marshal math numbers opcode operator os platform posix pwd re
  reprlib select signal site stat sys time token tokenize types warnings weakref`;

function reserving(words: string, pattern?: RegExp): Language {
  const reserved = wordSet(`${KEYWORDS} ${words}`);
  return { title: TITLE, isReserved: (name) => reserved.has(name) || !!pattern?.test(name) };
}

const FIELD_NAMES = reserving(CLASS_MEMBERS);
/** Only a class with a tail has these members, so the fields of any other keep such names. */
export const TAIL_MEMBERS = ["size_of", "size_at", "_write_fixed", "_read_fixed"];
const FIELD_NAMES_WITH_TAIL = reserving(`${CLASS_MEMBERS} ${TAIL_MEMBERS.join(" ")}`);
/** `enum` keeps names such as `_order_`. */
export const MEMBER_NAMES = reserving("mro", /^_[^_](.*[^_])?_$/);
/** Python lets a member replace these attributes of an `IntEnum`, and a type checker objects. */
export const INHERITED_BY_ENUMS = wordSet(`
  as_integer_ratio bit_count bit_length conjugate denominator from_bytes imag is_integer name
  numerator real to_bytes value`);
export const CONSTANT_NAMES = reserving(GLOBALS);
export const TYPE_NAMES = reserving(`${GLOBALS} ${LOCALS} ${CLASS_MEMBERS}`);
const MODULE_NAMES = reserving(LOADED_MODULES);

/** Tells what the names of a record's fields keep clear of. */
export function fieldNamesOf(record: RecordShape): Language {
  return rootHasTail(record) ? FIELD_NAMES_WITH_TAIL : FIELD_NAMES;
}

/** Returns the packages and then the module that a schema becomes, as `import` can spell them. */
export function modulePath(schemaPath: string, options: EmitOptions): string[] {
  const stem = schemaStem(sourceName(schemaPath, options));
  return stem.split("/").map((part) => {
    // Python looks for the NFKC form of the name in an import.
    const word = part.normalize("NFKC").replace(/\P{XID_Continue}/gu, "_");
    return safeName(/^[\p{XID_Start}_]/u.test(word) ? word : `_${word}`, MODULE_NAMES);
  });
}

/** Returns the absolute path of the module with these packages and this name. */
export function moduleFile(parts: readonly string[], options: EmitOptions): string {
  return `${path.join(options.out, ...parts)}.py`;
}

/** Returns the problem with a name that no added `_` can make usable, if there is one. */
export function problemWithName(name: string): Problem | undefined {
  if (!name.startsWith("__")) return undefined;
  const hint = "Python rewrites or reserves names that start with `__`. Rename it.";
  return problems.unusableIn(TITLE, `the name \`${name}\``, hint);
}

/**
 * Reports modules whose names clash. Packages count too, since a module hides a folder of its own
 * name.
 */
export function claimModuleNames(
  modules: readonly SchemaModule[],
  options: EmitOptions,
  reporter: Reporter,
): void {
  const namespace = new Namespace(MODULE_NAMES, reporter);
  const packages = new Set<string>();
  for (const { path } of modules) {
    const parts = modulePath(path, options);
    namespace.claim(parts.join("."), wholeFile(path));
    for (let length = 1; length < parts.length; length++) {
      const name = parts.slice(0, length).join(".");
      if (!packages.has(name)) packages.add(namespace.claim(name, wholeFile(path)));
    }
  }
}

/** Gives a function that adds `_` to a module's name until no other module or package has it. */
export function moduleClaimer(
  modules: readonly SchemaModule[],
  options: EmitOptions,
): (name: string) => string {
  // Case is folded, since some file systems do so.
  const taken = new Set(
    modules.flatMap(({ path }) =>
      modulePath(path, options).map((_, i, parts) =>
        parts
          .slice(0, i + 1)
          .join(".")
          .toLowerCase(),
      ),
    ),
  );
  return function claim(name): string {
    if (taken.has(name.toLowerCase())) return claim(`${name}_`);
    taken.add(name.toLowerCase());
    return name;
  };
}
