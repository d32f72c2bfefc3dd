// What may change between two layouts. The compiler refuses a new version with any objection. The
// converter refuses only an objection that is not `convertible`, and otherwise checks each value.
import { hasDefault } from "../layout/defaults.js";
import type { EnumDefinition, Literal, Member, Renamed } from "../layout/layout.js";
import { fingerprintOf } from "../layout/fingerprint.js";
import {
  type ArmShape,
  capacityOf,
  type ElementsShape,
  type FieldShape,
  linkTo,
  type NamedShape,
  type RecordShape,
  type RootShape,
  type Shape,
  spellWidth,
  type UnionShape,
} from "../layout/shape.js";
import { spellInFull } from "../layout/spelling.js";
import { isMatch, match, type Matching } from "./match.js";
import { holdsAllOf, judgeScalar, meetsSentinel, type Verdict } from "./scalar-rules.js";

export interface Objection {
  /** The type in the `to` layout, and its field, member or arm if the change is to one. */
  readonly owner: NamedShape;
  readonly part: Renamed | undefined;
  readonly kind:
    | "no-default"
    | "narrowed"
    | "retyped"
    | "ambiguous"
    | "choice-removed"
    | "enum-changed"
    | "call-changed";
  /** A sentence about the change from the `from` layout, without its subject. */
  readonly reason: string;
  readonly convertible: boolean;
  /** The two types, if the objection is to a change of type. */
  readonly change?: { readonly from: Shape; readonly to: Shape };
}

/** Two named types that stand for each other, and how their parts do. */
export interface Correspondence {
  readonly from: NamedShape;
  readonly to: NamedShape;
  readonly parts: Matching<Renamed, Renamed>;
}

/** The stated defaults of two fields, which the elements take that only one of their arrays has. */
type Defaults = readonly [from?: Literal | undefined, to?: Literal | undefined];

/** Walks two layouts side by side. Each pair of named types is looked at once. */
export class Comparison {
  readonly objections: Objection[] = [];
  readonly correspondences: Correspondence[] = [];
  readonly #seen = new Map<NamedShape, Set<NamedShape>>();

  add(from: RootShape, to: RootShape): this {
    if (from.kind === to.kind && isMatch(from, to))
      this.#types(linkTo(from), linkTo(to), to, undefined);
    else this.#object(to, undefined, "retyped", `does not match the ${from.kind} ${from.name}`);
    return this;
  }

  #object(
    owner: NamedShape,
    part: Renamed | undefined,
    kind: Objection["kind"],
    reason: string,
    change?: Objection["change"],
  ): void {
    const convertible = kind === "narrowed" || kind === "choice-removed" || kind === "enum-changed";
    this.objections.push({ owner, part, kind, reason, convertible, ...(change && { change }) });
  }

  #types(
    from: Shape,
    to: Shape,
    owner: NamedShape,
    part: Renamed | undefined,
    defaults: Defaults = [],
    verb = "changes",
  ): void {
    const verdict = this.#judge(from, to, defaults);
    if (verdict !== "allowed")
      this.#object(
        owner,
        part,
        verdict,
        `${verb} from ${spellInFull(from)} to ${spellInFull(to)}`,
        { from, to },
      );
  }

  #judge(from: Shape, to: Shape, defaults: Defaults): Verdict {
    const narrowed = (inner: Verdict): Verdict => (inner === "retyped" ? inner : "narrowed");
    if (to.kind === "optional") {
      const inner = this.#judge(from.kind === "optional" ? from.value : from, to.value, defaults);
      return inner === "allowed" && meetsSentinel(from, to) ? "narrowed" : inner;
    }
    if (from.kind === "optional") return narrowed(this.#judge(from.value, to, defaults));
    if ("element" in from && "element" in to) {
      const length = judgeLength(from, to, defaults);
      if (length === "retyped") return length;
      const inner = this.#judge(from.element, to.element, defaults);
      return length === "narrowed" ? narrowed(inner) : inner;
    }
    if (from.kind === to.kind && "definition" in from && "definition" in to) {
      if (from.kind !== "enum" && !isMatch(from.definition, to.definition)) return "retyped";
      this.#definitions(from.definition, to.definition);
      return "allowed";
    }
    return judgeScalar(from, to);
  }

  #definitions(from: NamedShape, to: NamedShape): void {
    const seen = this.#seen.get(from) ?? new Set();
    if (seen.has(to)) return;
    this.#seen.set(from, seen.add(to));
    if (from.kind === "enum") this.#enums(from, to as EnumDefinition);
    else if (from.kind === "record") this.#records(from, to as RecordShape);
    else this.#unions(from, to as UnionShape);
  }

  #match<T extends Renamed>(
    from: NamedShape,
    to: NamedShape,
    old: readonly T[],
    now: readonly T[],
  ): Matching<T, T> {
    const parts = match(old, now);
    this.correspondences.push({ from, to, parts });
    for (const part of parts.ambiguous) this.#object(to, part, "ambiguous", "matches two names");
    return parts;
  }

  #records(from: RecordShape, to: RecordShape): void {
    const { pairs, onlyInTo } = this.#match<FieldShape>(from, to, from.fields, to.fields);
    for (const [source, target] of pairs)
      this.#types(source.type, target.type, to, target, [source.default, target.default]);
    for (const field of onlyInTo) {
      if (!hasDefault(field))
        this.#object(to, field, "no-default", "has no default and no field to take its value from");
    }
  }

  #choices<T extends Member>(
    from: NamedShape,
    to: NamedShape,
    old: readonly T[],
    now: readonly T[],
  ): Matching<T, T>["pairs"] {
    const { pairs, onlyInFrom } = this.#match(from, to, old, now);
    for (const choice of onlyInFrom) this.#object(to, choice, "choice-removed", "is gone");
    return pairs;
  }

  #unions(from: UnionShape, to: UnionShape): void {
    if (to.tagSize < from.tagSize) this.#object(to, undefined, "narrowed", "has a narrower tag");
    for (const [source, target] of this.#choices(from, to, from.arms, to.arms)) {
      if (!source.reply !== !target.reply) {
        const change = source.reply ? "a call to a message" : "a message to a call";
        this.#object(to, target, "call-changed", `changes from ${change}`);
        continue;
      }
      this.#values(source.type, target.type, to, target, "value");
      this.#values(source.reply?.type, target.reply?.type, to, target, "reply");
    }
  }

  /** Compares what two arms hold, or the replies of two calls. */
  #values(
    from: Shape | undefined,
    to: Shape | undefined,
    owner: UnionShape,
    arm: ArmShape,
    side: "value" | "reply",
  ): void {
    const [verb, value] =
      side === "reply" ? ["changes its reply", "reply's value"] : ["changes", "value"];
    if (from && to) this.#types(from, to, owner, arm, [], verb);
    else if (from !== to)
      this.#object(owner, arm, "retyped", `${from ? "loses" : "gains"} its ${value}`);
  }

  #enums(from: EnumDefinition, to: EnumDefinition): void {
    if (!holdsAllOf(to, from))
      this.#object(
        to,
        undefined,
        "narrowed",
        `changes from ${spellWidth(from)} to ${spellWidth(to)}`,
      );
    if (from.open && !to.open) this.#object(to, undefined, "enum-changed", "is no longer open");
    for (const [source, target] of this.#choices(from, to, from.members, to.members)) {
      if (from.open && source.number !== target.number) {
        this.#object(
          to,
          target,
          "enum-changed",
          `is renumbered from ${source.number} to ${target.number}`,
        );
      }
    }
  }
}

function judgeLength(from: ElementsShape, to: ElementsShape, defaults: Defaults): Verdict {
  const [length, toLength] = [capacityOf(from), capacityOf(to)];
  const grows = toLength >= length;
  if (to.kind !== "array")
    return grows ? "allowed" : from.kind === "array" ? "retyped" : "narrowed";
  if (from.kind !== "array") return toLength <= length ? "narrowed" : "retyped";
  if (length === toLength) return "allowed";
  const [{ element }, literal] = grows ? [to, defaults[1]] : [from, defaults[0]];
  if (!hasDefault({ type: element, ...(literal !== undefined && { default: literal }) }))
    return "retyped";
  return grows ? "allowed" : "narrowed";
}

export function subjectOf({ owner, part }: Pick<Objection, "owner" | "part">): string {
  return part ? `${owner.name}.${part.name}` : owner.name;
}

export function hasSameBytes(from: NamedShape, to: NamedShape): boolean {
  return fingerprintOf(from) === fingerprintOf(to);
}
