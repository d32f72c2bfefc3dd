// Pairs each recorded layout with today's shape, as runtime/version/planner.ts does for bytes. The
// history check has refused every objection to these layouts, so nothing here narrows or is ambiguous.
import { canonicalType, fingerprintOf } from "../../../runtime/layout/fingerprint.js";
import type { EnumDefinition, Literal } from "../../../runtime/layout/layout.js";
import { rootOf } from "../../../runtime/layout/link.js";
import {
  type ElementsShape,
  type EnumLink,
  type FieldShape,
  hasTail,
  isText,
  type NamedShape,
  type RecordShape,
  type RootShape,
  type Shape,
  spell,
  type TextShape,
  type UnionShape,
} from "../../../runtime/layout/shape.js";
import { match } from "../../../runtime/version/match.js";
import { hasSameBytes } from "../../../runtime/version/rules.js";
import { finenessOf, isQuantity } from "../../../runtime/version/scalar-rules.js";
import { paddingCharacterOf } from "../../../runtime/version/text-steps.js";
import type { SchemaModule } from "../../layout/notes.js";
import type {
  EnumReader,
  OlderVersion,
  Reading,
  RecordReader,
  RootReader,
  Skip,
  SkippedField,
  Skipper,
  UnionReader,
} from "./readings.js";

/** The readers of one module's earlier versions. Versions that store a type alike share its reader. */
export class Pairing {
  /** Those that have been asked for so far, each after all that it calls. */
  readonly readers: (RootReader | EnumReader)[] = [];
  /** The same for the types within removed fields. A skipper calls no reader. */
  readonly skippers: Skipper[] = [];
  readonly #module: SchemaModule;
  readonly #readersByTarget = new Map<NamedShape, Map<string, RootReader | EnumReader>>();
  readonly #skippersByFingerprint = new Map<string, Skipper>();
  readonly #ids = new Set<string>();

  constructor(module: SchemaModule) {
    this.#module = module;
  }

  /** Lists the earlier versions of one of the module's records or unions, oldest first. */
  versionsOf(root: RootShape): OlderVersion[] {
    return (this.#module.history.get(root.name) ?? []).map((layout) => {
      const from = layout.fingerprint === fingerprintOf(root) ? root : rootOf(layout);
      return { layout, from, reader: this.readerOf(from, root, layout.version) };
    });
  }

  /** Gives undefined where today's reader will do. It also takes the three unions of a protocol. */
  readerOf(from: RootShape, to: RootShape, version: number): RootReader | undefined {
    if (hasSameBytes(from, to)) return undefined;
    return from.kind === "record"
      ? this.#shared(from, to, version, () => this.#record(from, to as RecordShape, version))
      : this.#shared(from, to, version, () => this.#union(from, to as UnionShape, version));
  }

  /** A former name is never reused, so two old types with one fingerprint pair alike. */
  #shared<Reader extends RootReader | EnumReader>(
    from: NamedShape,
    to: NamedShape,
    version: number,
    pair: () => Omit<Reader, "id" | "version">,
  ): Reader {
    const readers = this.#readersByTarget.get(to) ?? new Map<string, RootReader | EnumReader>();
    this.#readersByTarget.set(to, readers);
    const known = readers.get(fingerprintOf(from));
    if (known) return known as Reader;
    const reader = { ...pair(), id: this.#newId(to, version), version } as Reader;
    readers.set(fingerprintOf(from), reader);
    this.readers.push(reader);
    return reader;
  }

  #newId({ name }: NamedShape, version: number): string {
    let id = `${name}_v${version}`;
    for (let i = 2; this.#ids.has(id); i++) id = `${name}_v${version}_${i}`;
    this.#ids.add(id);
    return id;
  }

  #record(
    from: RecordShape,
    to: RecordShape,
    version: number,
  ): Omit<RecordReader, "id" | "version"> {
    const { pairs, onlyInTo } = match(from.fields, to.fields);
    const targets = new Map(pairs);
    const steps = from.fields.flatMap((source): RecordReader["steps"] => {
      const target = targets.get(source);
      if (!target) return this.#skippedField(source, version);
      const reading = this.#reading(source.type, target.type, target.default, version);
      return [{ source, target, reading }];
    });
    const trims = steps.some((step) => "reading" in step && mayTrim(step.reading));
    return { kind: "record", from, to, steps, added: onlyInTo, trims };
  }

  #union(from: UnionShape, to: UnionShape, version: number): Omit<UnionReader, "id" | "version"> {
    const arms = match(from.arms, to.arms).pairs.map(([source, target]) => ({
      source,
      target,
      reading: source.type && this.#reading(source.type, target.type!, undefined, version),
    }));
    const trims = arms.some(({ reading }) => reading && mayTrim(reading));
    return { kind: "union", from, to, arms, trims };
  }

  /** `literal` is the default of today's field, which the new elements of an array take. */
  #reading(from: Shape, to: Shape, literal: Literal | undefined, version: number): Reading {
    const inner = (a: Shape, b: Shape): Reading => this.#reading(a, b, literal, version);
    if (canonicalType(from) === canonicalType(to)) return { kind: "same", from, to };
    if (to.kind === "optional")
      return from.kind === "optional"
        ? { kind: "optional", from, to, value: inner(from.value, to.value) }
        : { kind: "present", from, to, value: inner(from, to.value) };
    if ("element" in from && "element" in to) {
      const added = addedElements(from, to, literal);
      return { kind: "elements", from, to, element: inner(from.element, to.element), added };
    }
    if (from.kind === "enum" && to.kind === "enum") return this.#enum(from, to, version);
    if ((from.kind === "record" || from.kind === "union") && to.kind === from.kind) {
      const reader = this.readerOf(from.definition, to.definition, version)!;
      return { kind: "nested", from, to, reader };
    }
    return scalarReading(from, to);
  }

  #enum(from: EnumLink, to: EnumLink, version: number): Reading {
    const [old, now] = [from.definition, to.definition];
    const reader = this.#shared<EnumReader>(old, now, version, () => pairMembers(old, now));
    return { kind: "enum", from, to, reader };
  }

  #skippedField(source: FieldShape, version: number): SkippedField[] {
    const skip = this.#skip(source.type, version);
    return skip ? [{ source, skip }] : [];
  }

  /** Gives undefined for a type without pointers, whose bytes need no look at all. */
  #skip(from: Shape | undefined, version: number): Skip | undefined {
    if (!from || !hasTail(from)) return undefined;
    if (from.kind === "optional")
      return { kind: "optional", from, value: this.#skip(from.value, version)! };
    if ("element" in from)
      return { kind: "elements", from, element: this.#skip(from.element, version) };
    if (from.kind !== "record" && from.kind !== "union") return { kind: "content", from };
    return { kind: "nested", from, skipper: this.#skipper(from.definition, version) };
  }

  #skipper(from: RootShape, version: number): Skipper {
    const known = this.#skippersByFingerprint.get(fingerprintOf(from));
    if (known) return known;
    const name = { id: this.#newId(from, version), version };
    const skipper: Skipper =
      from.kind === "record"
        ? {
            ...name,
            kind: "record",
            from,
            fields: from.fields.flatMap((source) => this.#skippedField(source, version)),
          }
        : {
            ...name,
            kind: "union",
            from,
            arms: from.arms.map((source) => ({ source, skip: this.#skip(source.type, version) })),
          };
    this.#skippersByFingerprint.set(fingerprintOf(from), skipper);
    this.skippers.push(skipper);
    return skipper;
  }
}

function pairMembers(from: EnumDefinition, to: EnumDefinition): Omit<EnumReader, "id" | "version"> {
  const { pairs } = match(from.members, to.members);
  return { kind: "enum", from, to, members: pairs.map(([source, target]) => ({ source, target })) };
}

function addedElements(
  from: ElementsShape,
  to: ElementsShape,
  literal: Literal | undefined,
): (Reading & { kind: "elements" })["added"] {
  if (from.kind !== "array" || to.kind !== "array" || to.length === from.length) return undefined;
  const count = to.length - from.length;
  return { count, type: to.element, ...(literal !== undefined && { default: literal }) };
}

function scalarReading(from: Shape, to: Shape): Reading {
  if (isQuantity(from) && isQuantity(to))
    return { kind: "count", from, to, factor: finenessOf(to) / finenessOf(from) };
  if ((from.kind === "integer" || from.kind === "float") && to.kind === "float")
    return { kind: "float", from, to };
  if (isText(from) && isText(to)) return textReading(withStrictness(from, to), to);
  if (to.kind === "bit" || to.kind === "bool") return { kind: "flag", from, to };
  if (to.kind === "tailBytes") return { kind: "bytes", from, to };
  throw new Error(`the rules let ${spell(from)} become ${spell(to)}, which has no reading`);
}

/** Bytes that stay as they are meet today's `@strict`. Text that is decoded first meets its own. */
function withStrictness(from: TextShape, to: TextShape): TextShape {
  if (to.kind !== "string" || from.encoding !== to.encoding || to.encoding === "utf16") return from;
  const stored = { ...from };
  delete stored.strict;
  return to.strict ? { ...stored, strict: true } : stored;
}

function textReading(from: TextShape, to: TextShape): Reading {
  const reading = { kind: "text", from, to, trim: undefined, trims: false } as const;
  if (to.kind !== "string" || from.kind !== "string" || to.pad === undefined) return reading;
  const isSameEncoding = from.encoding === to.encoding;
  if (from.pad === to.pad && (isSameEncoding || to.pad === "space")) return reading;
  // Padding need not be a character, so where the bytes stay as they are it is taken off them.
  if (isSameEncoding && from.pad === undefined)
    return { ...reading, from: { ...from, pad: to.pad }, trims: true };
  return { ...reading, trim: paddingCharacterOf(to) || undefined, trims: true };
}

function mayTrim(reading: Reading): boolean {
  if ("value" in reading) return mayTrim(reading.value);
  if (reading.kind === "elements") return mayTrim(reading.element);
  if (reading.kind === "nested") return reading.reader.trims;
  return reading.kind === "text" && reading.trims;
}
