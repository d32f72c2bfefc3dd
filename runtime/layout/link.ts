// Plain layouts to shapes. A layout may come from a file's header, so nothing in it is believed:
// whatever passes here is safe to run, and reads and writes only inside its own size.
import { checkDefault } from "./defaults.js";
import { fingerprintOf } from "./fingerprint.js";
import type { BitPlace, EnumDefinition, Layout, Member, Renamed } from "./layout.js";
import { linkScalar, linkWidth, withSentinel } from "./link-scalars.js";
import {
  type ArmShape,
  depthOf,
  type FieldShape,
  fieldSize,
  isCoded,
  isSubByte,
  linkTo,
  MAX_DEPTH,
  MAX_FIELDS,
  MAX_RECORD_BYTES,
  MAX_VERSION,
  type NamedShape,
  rangeOf,
  type RecordShape,
  type RootShape,
  type Shape,
  sizeOf,
  type UnionShape,
  unionSize,
  type Width,
  widthOf,
} from "./shape.js";
import { typedArrayOf } from "./typed-arrays.js";
import { Untrusted } from "./untrusted.js";

const ALIGNMENTS = [1, 2, 4, 8, 16];

/** Validates and links a layout. It throws `invalid-value`, with the place in the layout as its path. */
export function linkLayout(layout: unknown): RootShape {
  const json = new Untrusted(layout, "layout");
  const root = new Linker(json.object("types")).root(json.name("name"));
  json.integer("version", 0, MAX_VERSION);
  json.oneOf("name", [root.name]);
  json.oneOf("size", [root.size]);
  json.oneOf("fingerprint", [fingerprintOf(root)]);
  return root;
}

const linkedLayouts = /* @__PURE__ */ new WeakMap<Layout, RootShape>();

/** Links one of a codec's own layouts, which never change, and so are linked only once. */
export function rootOf(layout: Layout): RootShape {
  const root = linkedLayouts.get(layout) ?? linkLayout(layout);
  linkedLayouts.set(layout, root);
  return root;
}

export class Linker {
  readonly #types: Untrusted;
  readonly #linked = new Map<string, NamedShape>();

  constructor(types: Untrusted) {
    this.#types = types;
  }

  root(key: string): RootShape {
    const root = this.#definition(key, 0);
    if (root.kind === "enum") return this.#types.refuse(key, "a record, union or protocol");
    if (depthOf(linkTo(root)) > MAX_DEPTH) this.#types.refuse(key, `${MAX_DEPTH} levels at most`);
    return root;
  }

  #definition(key: string, depth: number): NamedShape {
    let definition = this.#linked.get(key);
    if (definition === undefined) {
      const json = this.#types.object(key);
      const kind = json.oneOf("kind", ["record", "union", "protocol", "enum"]);
      if (kind === "enum") definition = linkEnum(json);
      else if (kind === "record") definition = this.#record(json, depth + 1);
      else definition = this.#union(json, kind, depth + 1);
      this.#linked.set(key, definition);
    }
    return definition;
  }

  #record(json: Untrusted, depth: number): RecordShape {
    const size = json.integer("size", 1, MAX_RECORD_BYTES);
    let unit: readonly FieldShape[] = [];
    const fields = json.objects("fields", 1, MAX_FIELDS).map((item) => {
      const field = this.#field(item, depth);
      if (!follows(field, unit) || field.offset + fieldSize(field) > size) {
        item.refuse("offset", "a place after the field before, and inside the record");
      }
      unit = unit[0]?.offset === field.offset ? [...unit, field] : [field];
      return field;
    });
    checkDistinct(json, "fields", fields, "name");
    const alignment = json.optional("alignment", ALIGNMENTS);
    return { kind: "record", ...renamed(json), size, ...alignment, fields };
  }

  #field(json: Untrusted, depth: number): FieldShape {
    const offset = json.integer("offset", 0, MAX_RECORD_BYTES);
    const type = this.#type(json.object("type"), depth);
    const field = { ...renamed(json), offset, type };
    const bits = json.has("bits") ? { bits: bitPlace(json, type) } : {};
    if (!bits.bits && isSubByte(type)) json.refuse("type", "whole bytes");
    if (!json.has("default")) return { ...field, ...bits };
    const literal = checkDefault(type, json.get("default"), `${json.path}.default`);
    return { ...field, ...bits, default: literal };
  }

  #union(json: Untrusted, kind: UnionShape["kind"], depth: number): UnionShape {
    const tagSize = json.oneOf("tagSize", kind === "union" ? [1, 2, 4] : [2]);
    const arms = json.objects("arms", 1, 256 ** tagSize).map((item): ArmShape => {
      const arm = member(item, { bits: tagSize * 8, signed: false });
      const value = this.#valueOf(item, depth);
      if (!item.has("reply")) return { ...arm, ...value };
      if (kind === "union") item.refuse("reply", "no reply outside a protocol");
      return { ...arm, ...value, reply: this.#valueOf(item.object("reply"), depth) };
    });
    checkDistinct(json, "arms", arms, "name", "number");
    json.integer("size", 1, MAX_RECORD_BYTES);
    const alignment = json.optional("alignment", kind === "union" ? ALIGNMENTS : []);
    const size = json.oneOf("size", [unionSize({ tagSize, ...alignment, arms })]);
    return { kind, ...renamed(json), size, tagSize, ...alignment, ...json.flag("bigEndian"), arms };
  }

  /** Links the type of an arm or a reply, and gives an object to spread. */
  #valueOf(json: Untrusted, depth: number): Pick<ArmShape, "type"> {
    return json.has("type") ? { type: this.#wholeBytes(json, "type", depth) } : {};
  }

  #wholeBytes(json: Untrusted, key: string, depth: number): Shape {
    const type = this.#type(json.object(key), depth);
    return isSubByte(type) ? json.refuse(key, "whole bytes") : type;
  }

  #type(json: Untrusted, depth: number): Shape {
    // This also ends a type that contains itself.
    if (depth > MAX_DEPTH) json.refuse("kind", `${MAX_DEPTH} levels at most`);
    const kind = json.get("kind");
    const order = json.flag("bigEndian");
    switch (kind) {
      case "array":
      case "list":
      case "tailList": {
        const element = this.#type(json.object("element"), depth + 1);
        if (json.has("typed") && !typedArrayOf(element)) json.refuse("typed", "no typed array");
        if (kind === "tailList") {
          if (sizeOf(element) > MAX_RECORD_BYTES) json.refuse("element", "16 MiB at most");
          return { kind, element, ...json.flag("typed") };
        }
        const length = json.integer("length", 1, MAX_RECORD_BYTES * 8);
        return { kind, length, element, ...order, ...json.flag("typed") };
      }
      case "optional": {
        const value = this.#wholeBytes(json, "value", depth + 1);
        if (value.kind === "optional") json.refuse("value", "no optional");
        return json.has("null") ? withSentinel(json, value) : { kind, value };
      }
      case "enum":
      case "record":
      case "union": {
        const key = json.get("key");
        const definition = typeof key === "string" ? this.#definition(key, depth) : undefined;
        if (definition?.kind !== kind) return json.refuse("key", `the key of a ${kind}`);
        return definition.kind === "enum"
          ? { kind: "enum", definition, ...order }
          : linkTo(definition);
      }
      default:
        return linkScalar(json);
    }
  }
}

function linkEnum(json: Untrusted): EnumDefinition {
  const base = linkWidth(json, 32);
  const members = json.objects("members", 1, 2 ** base.bits).map((item) => member(item, base));
  checkDistinct(json, "members", members, "name", "number");
  return { kind: "enum", name: json.name("name"), ...base, ...json.flag("open"), members };
}

function renamed(json: Untrusted): Renamed {
  return { name: json.name("name"), ...(json.has("was") && { was: json.names("was") }) };
}

function member(json: Untrusted, base: Width): Member {
  return { ...renamed(json), number: json.integer("number", ...rangeOf(base)) };
}

function bitPlace(field: Untrusted, type: Shape): BitPlace {
  if (!isCoded(type) || type.kind === "bool" || widthOf(type).bits > 32)
    return field.refuse("type", "an integer, enum or bit");
  const json = field.object("bits");
  const unitSize = json.integer("unitSize", 1, 16);
  const shift = json.integer("shift", 0, unitSize * 8 - widthOf(type).bits);
  return { unitSize, shift, ...json.flag("bigEndian") };
}

/** `before` is the field before, or all the members so far of the unit of `bits` that it is in. */
function follows(field: FieldShape, before: readonly FieldShape[]): boolean {
  const { offset, bits, type } = field;
  return before.every((other) => {
    if (offset >= other.offset + fieldSize(other)) return true;
    if (!bits || !other.bits || !isCoded(type) || !isCoded(other.type)) return false;
    return (
      offset === other.offset &&
      bits.unitSize === other.bits.unitSize &&
      bits.bigEndian === other.bits.bigEndian &&
      (bits.shift >= other.bits.shift + widthOf(other.type).bits ||
        other.bits.shift >= bits.shift + widthOf(type).bits)
    );
  });
}

function checkDistinct<T>(json: Untrusted, key: string, items: T[], ...by: (keyof T)[]): void {
  for (const property of by) {
    if (new Set(items.map((item) => item[property])).size !== items.length) {
      json.refuse(key, `no ${String(property)} twice`);
    }
  }
}
