// This module chooses every name in a header. Each must suit C and C++, beside the standard headers
// that users include.
import { fingerprintOf } from "../../../runtime/layout/fingerprint.js";
import {
  namedPartsOf,
  type NamedShape,
  rootHasTail,
  type RootShape,
  type Shape,
  type TailListShape,
  usedBy,
} from "../../../runtime/layout/shape.js";
import type { Renamed } from "../../../runtime/layout/layout.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { SchemaModule } from "../../layout/notes.js";
import { typesInOrder } from "../common/modules.js";
import { type Language, Namespace, safeName, wordSet } from "../common/names.js";

/** C11 allows no larger enumerator, so a larger member is a macro. */
export const INT_MAX = 2 ** 31 - 1;

/** Macros in capitals are too many to list, so any name of their style counts: `EIO`, `SYS_read`. */
export const MACRO_STYLE =
  /^([A-Z][A-Z\d]*(_\w*[^_])?|(PRI|SCN)[dioux](FAST|LEAST)?(\d+|MAX|PTR))$/;

const KEYWORDS_AND_MACROS = wordSet(`
  alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await
  co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype
  default delete do double dynamic_cast else enum explicit export extern false float for friend goto
  if inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private
  protected public register reinterpret_cast requires restrict return short signed sizeof static
  static_assert static_cast struct switch template this thread_local throw true try typedef typeid
  typename typeof typeof_unqual union unsigned using virtual void volatile while xor xor_eq
  BUFSIZ CHAR_BIT EOF EXIT_FAILURE EXIT_SUCCESS INFINITY NAN NULL complex errno i386 imaginary linux
  noreturn stderr stdin stdout unix`);

const STANDARD_TYPE =
  /^(u?int(_least|_fast)?(\d+|ptr|max)|size|ptrdiff|w?char\d*|max_align|nullptr|locale)_t$/;
const STANDARD_LIMIT =
  /^(U?INT(_LEAST|_FAST)?(\d*|PTR|MAX)|U?L?LONG|SIZE|PTRDIFF|SIG_ATOMIC|W?CHAR|WINT|RAND)_(MIN|MAX|WIDTH)$/;
const IMPLEMENTATION_OR_OURS = /^(_[A-Z_]|fixrec(_|$)|FIXREC(_|$))/;

/** These names belong to the header's own parameters and members, or to the C library. */
const TAKEN_AT_FILE_SCOPE = wordSet(`
  bytes count error field items kind present size unit value
  FILE abort abs assert basename bcmp bcopy bzero calloc clock div exit explicit_bzero ffs ffsl ffsll
  free index log main malloc offsetof printf puts rand random rawmemchr realloc remove rename rindex
  sigabbrev_np sigdescr_np signal std system time tm`);
const LOOP_INDEX = /^i\d*$/;
const STRING_FUNCTION =
  /^(mem(c?cpy|r?chr|cmp|frob|mem|move|pcpy|set)|stpn?cpy|str([nl]?(cat|cpy)|n?(cmp|casecmp|dupa?|len)|r?chr|chrnul|coll|c?spn|(case)?str|error(name|desc)?|fry|pbrk|sep|signal|tok|verscmp|xfrm))(_[lr]|_np)?$/;

function isReservedEverywhere(name: string): boolean {
  const patterns = [STANDARD_TYPE, STANDARD_LIMIT, IMPLEMENTATION_OR_OURS];
  return KEYWORDS_AND_MACROS.has(name) || patterns.some((pattern) => pattern.test(name));
}

export const C: Language = {
  title: "C",
  isReserved: (name) =>
    isReservedEverywhere(name) ||
    TAKEN_AT_FILE_SCOPE.has(name) ||
    LOOP_INDEX.test(name) ||
    STRING_FUNCTION.test(name),
};

export function typeName({ name }: NamedShape): string {
  return safeName(name, C);
}

/**
 * Returns a name that starts with its type's, such as `Trade_encode`, `Trade_SIZE` or `Side_buy`.
 */
export function prefixedName(owner: NamedShape, suffix: string): string {
  return safeName(`${owner.name}_${suffix}`, C);
}

/** The passes over a value with a tail. Encoding measures it first. */
export type Step = "measure" | "encode" | "decode";

/** Names the header's own function for one pass over a type with a tail. */
export function stepName(root: RootShape, step: Step): string {
  return `fixrec_${step}_${root.name}`;
}

/**
 * Names one of the header's own functions behind `T_decode_version`. The fingerprint of the stored
 * type tells it from others, and is the same in every header that needs it.
 */
export function olderName(
  verb: "read" | "skip" | "default",
  type: NamedShape,
  stored: NamedShape = type,
): string {
  return `fixrec_${verb}_${type.name}_${fingerprintOf(stored)}`;
}

/** Tells one `[T; ..]` from all others. */
export interface ListPlace {
  /** This is the type and its field or arm, as in `Post.tags`. */
  readonly path: string;
  /** This many `[T; ..]` of the same field stand around it. */
  readonly listDepth: number;
}

export interface TailList extends ListPlace {
  readonly shape: TailListShape;
  readonly part: Renamed;
}

const LIST_WORDS = ["list", "item", "of", "get"] as const;

/** Returns a name such as `Post_tags_get`, or `Post_tags_get2` for a list within that list. */
export function listName(
  { path, listDepth }: ListPlace,
  word: (typeof LIST_WORDS)[number],
): string {
  return safeName(`${path.replace(".", "_")}_${word}${listDepth > 0 ? listDepth + 1 : ""}`, C);
}

/** Names the header's own function for one pass over a list, or over one of its elements. */
export function listStepName(
  list: ListPlace,
  step: Step,
  subject: "list" | "item" = "list",
): string {
  return `fixrec_${subject}_${step}_${listName(list, subject)}`;
}

/** Lists the `[T; ..]` in a type's own fields or arms, each after those that it holds. */
export function tailListsOf(root: RootShape): TailList[] {
  const within = (shape: Shape | undefined): TailListShape[] => {
    if (shape?.kind === "optional") return within(shape.value);
    if (!shape || !("element" in shape)) return [];
    return [...(shape.kind === "tailList" ? [shape] : []), ...within(shape.element)];
  };
  return (root.kind === "record" ? root.fields : root.arms).flatMap((part) =>
    within(part.type)
      .map((shape, listDepth) => ({ shape, part, listDepth, path: `${root.name}.${part.name}` }))
      .reverse(),
  );
}

/** Names fields and arms. In C++ a member may not hide a type that its struct uses. */
export function memberNamer(root: RootShape): (part: Renamed) => string {
  const used = new Set([
    ...usedBy(root).map(typeName),
    ...tailListsOf(root).map((list) => listName(list, "list")),
  ]);
  const isReserved = (name: string): boolean => isReservedEverywhere(name) || used.has(name);
  return ({ name }) => {
    const safe = safeName(name, { ...C, isReserved });
    return used.has(safe) ? `${safe}_` : safe;
  };
}

function fileScopeNames(module: SchemaModule): [name: string, owner: object][] {
  const names: [string, object][] = module.items.flatMap((item) =>
    item.kind === "constant" ? [[safeName(item.name, C), item]] : [],
  );
  for (const shape of typesInOrder(module)) {
    const suffixes =
      shape.kind === "enum" ? ["is_valid"] : ["encode", "decode", "SIZE", "VERSION", "FINGERPRINT"];
    names.push([typeName(shape), shape]);
    for (const suffix of suffixes) names.push([prefixedName(shape, suffix), shape]);
    if (shape.kind !== "enum" && rootHasTail(shape)) {
      for (const suffix of ["size_of", "size_at"]) names.push([prefixedName(shape, suffix), shape]);
      for (const list of tailListsOf(shape))
        for (const word of LIST_WORDS) names.push([listName(list, word), list.part]);
    }
    if (shape.kind === "record") continue;
    for (const part of namedPartsOf(shape)) names.push([prefixedName(shape, part.name), part]);
  }
  return names;
}

/**
 * Gives a function that adds `_` to a name until it is free in all of these schemas, since a program
 * may include any of their headers together.
 */
export function freeNamer(modules: readonly SchemaModule[]): (name: string) => string {
  // After a system's macro, a name in its style is also declared with `_` added.
  const taken = new Set(
    modules
      .flatMap(fileScopeNames)
      .flatMap(([name]) => (MACRO_STYLE.test(name) ? [name, `${name}_`] : name)),
  );
  return function claim(name): string {
    const safe = safeName(name, C);
    if (taken.has(safe)) return claim(`${name}_`);
    taken.add(safe);
    return safe;
  };
}

/** Gives the names of a type's `T_decode_version` and `T_find_version`. */
export type VersionNames = (root: RootShape) => { decode: string; find: string };

/** Unrelated schemas may each have a type of one name, and then its functions are named alike too. */
export function versionNamer(claim: (name: string) => string): VersionNames {
  const known = new Map<string, ReturnType<VersionNames>>();
  return ({ name }) => {
    if (!known.has(name))
      known.set(name, {
        decode: claim(`${name}_decode_version`),
        find: claim(`${name}_find_version`),
      });
    return known.get(name)!;
  };
}

/** Reports the clashes among schemas whose headers end up in one translation unit. */
export function checkNames(modules: readonly SchemaModule[], reporter: Reporter): void {
  const { spans } = modules[0]!.notes;
  const fileScope = new Namespace(C, reporter);
  const mayBeMacros = new Map<string, object>();
  const claimed = new Set<string>();
  const clashing = new Set<object>();
  for (const [name, owner] of modules.flatMap(fileScopeNames)) {
    // When two types share a name, so do all their functions and macros. One report is enough.
    if (clashing.has(owner)) continue;
    if (claimed.has(name)) clashing.add(owner);
    claimed.add(name);
    fileScope.claim(name, spans.get(owner));
    if (/_(SIZE|VERSION|FINGERPRINT)$/.test(name)) mayBeMacros.set(name, owner);
    if ("number" in owner && Number(owner.number) > INT_MAX) mayBeMacros.set(name, owner);
  }
  for (const shape of modules.flatMap(typesInOrder)) {
    if (shape.kind === "enum") continue;
    const members = new Namespace(C, reporter);
    const nameOf = memberNamer(shape);
    for (const part of namedPartsOf(shape)) {
      const name = nameOf(part);
      const macro = mayBeMacros.get(name);
      if (macro) members.claim(name, spans.get(macro));
      members.claim(name, spans.get(part));
    }
  }
}
