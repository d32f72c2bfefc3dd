// Plain layouts to shapes. A layout may come from a file's header, so nothing in it is believed:
// whatever passes here is safe to run, and reads and writes only inside its own size.
import { checkDefault } from "./defaults.js";
import { fingerprintOf } from "./fingerprint.js";
import type { BitPlace, EnumDefinition, Layout, Member, Renamed } from "./layout.js";
import { isScalarKind } from "./scalars.js";
import {
  type ArmShape,
  armSize,
  depthOf,
  type FieldShape,
  fieldSize,
  isCoded,
  isSubByte,
  isValidWidth,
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
  type UnionShape,
  type Width,
  widthOf,
} from "./shape.js";
import { typedArrayOf } from "./typed-arrays.js";
import { Untrusted } from "./untrusted.js";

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
    let previous: FieldShape | undefined;
    const fields = json.objects("fields", 1, MAX_FIELDS).map((item) => {
      const field = this.#field(item, depth);
      if (!follows(field, previous) || field.offset + fieldSize(field) > size) {
        item.refuse("offset", "a place after the field before, and inside the record");
      }
      return (previous = field);
    });
    checkDistinct(json, "fields", fields, "name");
    const alignment = json.optional("alignment", [1, 2, 4, 8]);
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
    const tagSize = json.oneOf("tagSize", kind === "union" ? [1, 2] : [2]);
    const arms = json.objects("arms", 1, 256 ** tagSize).map((item): ArmShape => {
      const arm = member(item, { bits: tagSize * 8, signed: false });
      return item.has("type") ? { ...arm, type: this.#wholeBytes(item, "type", depth) } : arm;
    });
    checkDistinct(json, "arms", arms, "name", "number");
    json.integer("size", 1, MAX_RECORD_BYTES);
    const largest = arms.reduce((most, arm) => Math.max(most, armSize(arm)), 0);
    const size = json.oneOf("size", [tagSize + largest]);
    return { kind, ...renamed(json), size, tagSize, ...json.flag("bigEndian"), arms };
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
      case "list": {
        const length = json.integer("length", 1, MAX_RECORD_BYTES * 8);
        const element = this.#type(json.object("element"), depth + 1);
        if (json.has("typed") && !typedArrayOf(element)) json.refuse("typed", "no typed array");
        return { kind, length, element, ...order, ...json.flag("typed") };
      }
      case "optional": {
        const value = this.#wholeBytes(json, "value", depth + 1);
        return value.kind === "optional" ? json.refuse("value", "no optional") : { kind, value };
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

function linkScalar(json: Untrusted): Shape {
  const kind = json.get("kind");
  if (!isScalarKind(kind)) return json.refuse("kind", "a kind of type that this release knows");
  const order = json.flag("bigEndian");
  switch (kind) {
    case "integer":
      return { kind, ...width(json, 64), ...json.flag("number"), ...order };
    case "float":
      return { kind, bits: json.oneOf("bits", [32, 64]), ...order };
    case "string":
      return {
        kind,
        size: json.integer("size", 1, MAX_RECORD_BYTES),
        ...json.optional("encoding", ["ascii", "latin1"]),
        ...json.optional("pad", ["space"]),
        ...json.flag("strict"),
      };
    case "bytes":
      return { kind, size: json.integer("size", 1, MAX_RECORD_BYTES) };
    case "decimal": {
      const precision = json.integer("precision", 1, 18);
      return { kind, precision, scale: json.integer("scale", 0, precision), ...order };
    }
    case "date":
    case "timestamp":
      return { kind, ...order };
    case "bool":
    case "bit":
    case "uuid":
      return { kind };
  }
}

function linkEnum(json: Untrusted): EnumDefinition {
  const base = width(json, 32);
  const members = json.objects("members", 1, 2 ** base.bits).map((item) => member(item, base));
  checkDistinct(json, "members", members, "name", "number");
  return { kind: "enum", name: json.name("name"), ...base, ...json.flag("open"), members };
}

function width(json: Untrusted, maxBits: number): Width {
  const found = {
    bits: json.integer("bits", 1, maxBits),
    signed: json.oneOf("signed", [true, false]),
  };
  return isValidWidth(found) ? found : json.refuse("bits", "an integer's width");
}

function renamed(json: Untrusted): Renamed {
  return { name: json.name("name"), ...(json.has("was") && { was: json.names("was") }) };
}

function member(json: Untrusted, base: Width): Member {
  return { ...renamed(json), number: json.integer("number", ...rangeOf(base)) };
}

function bitPlace(field: Untrusted, type: Shape): BitPlace {
  if (!isCoded(type) || type.kind === "bool")
    return field.refuse("type", "an integer, enum or bit");
  const json = field.object("bits");
  const unitSize = json.oneOf("unitSize", [1, 2, 4]);
  const shift = json.integer("shift", 0, unitSize * 8 - widthOf(type).bits);
  return { unitSize, shift, ...json.flag("bigEndian") };
}

function follows(field: FieldShape, previous: FieldShape | undefined): boolean {
  if (!previous || field.offset >= previous.offset + fieldSize(previous)) return true;
  if (!field.bits || !previous.bits || !isCoded(previous.type)) return false;
  return (
    field.offset === previous.offset &&
    field.bits.unitSize === previous.bits.unitSize &&
    field.bits.bigEndian === previous.bits.bigEndian &&
    field.bits.shift >= previous.bits.shift + widthOf(previous.type).bits
  );
}

function checkDistinct<T>(json: Untrusted, key: string, items: T[], ...by: (keyof T)[]): void {
  for (const property of by) {
    if (new Set(items.map((item) => item[property])).size !== items.length) {
      json.refuse(key, `no ${String(property)} twice`);
    }
  }
}
