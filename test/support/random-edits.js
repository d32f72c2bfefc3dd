// Edits that a new version may make, on the plain data of random-schema.js.
// A rename appends `_r`, so the stem of a name identifies a part in every version.
import { isValidDraft } from "./layouts.js";
import { printSchema } from "./random-schema.js";

export const stemOf = (name) => name.replace(/(_r)+$/, "");

const NEW_FIELDS = [
  { type: "i24", default: "-5" },
  { type: "u64", default: "18446744073709551615" },
  { type: "f32", default: "0.25" },
  { type: "bool", default: "true" },
  { type: "string(5)", default: '"hé"', attributes: ["@pad(space)"] },
  { type: "decimal(5, 2)", default: '"-1.50"' },
  { type: "date", default: '"1969-12-31"' },
  { type: { array: "u16", length: 3 }, default: "513" },
  { type: { array: "i3", length: 5 }, default: "-2" },
  { type: { optional: "u8" }, default: "4" },
  { type: { optional: "uuid" } },
  { type: { array: "string(..)", length: 2 }, default: '"né"' },
  { type: { list: "bytes(..)", length: "" } },
  { type: { array: { optional: "i16" }, length: 2 }, attributes: ["@null(-9)"] },
  { type: "i128", default: "-170141183460469231731687303715884105728" },
  { type: "decimal(4, 1)", default: "-2.5", attributes: ["@stored(comp3)"] },
  { type: "string(3)", default: '"é"', attributes: ["@encoding(ebcdic)", "@pad(space)"] },
  { type: { list: "u32", length: 2 } },
];

const ofKind = (schema, ...kinds) => schema.declarations.filter(({ kind }) => kinds.includes(kind));
const unitsOf = (record) => record.members.filter(({ bits }) => bits);
const partsOf = ({ members = [] }) => members.flatMap((m) => (m.bits ? m.members : [m]));
/** Fields, arms and aliases. */
const typedParts = (schema) =>
  schema.declarations.flatMap((item) => [item, ...partsOf(item)]).filter(({ type }) => type);

/** Every place that holds a type, as `[holder, key]`, from the outside in. */
function slotsOf(holder, key = "type") {
  const inner = Object.keys(holder[key]).find((name) => /^(array|list|optional)$/.test(name));
  return [[holder, key], ...(inner ? slotsOf(holder[key], inner) : [])];
}

function innermostOf(part) {
  const [holder, key] = slotsOf(part).at(-1);
  return holder[key];
}

/** Sets the attribute that starts with `prefix`, or with no `value` removes it. */
function setAttribute(part, prefix, value) {
  const others = (part.attributes ?? []).filter((text) => !text.startsWith(prefix));
  part.attributes = value ? [...others, value] : others;
}

function toggle(part, attribute) {
  setAttribute(part, attribute, !part.attributes?.includes(attribute) && attribute);
}

function rename(part) {
  const earlier = part.attributes?.find((text) => text.startsWith("@was"))?.slice(5, -1);
  setAttribute(part, "@was", `@was(${[part.name, earlier].filter(Boolean)})`);
  part.name += "_r";
}

function widened(type, random) {
  const bits = Number(type.slice(1));
  const wider = [bits + 1, bits + 3, 8, 16, 24, 32, 40, 48, 64, 128].filter(
    (width) => width > bits,
  );
  if (wider.length === 0) return type;
  return random.pick([type[0], "i"]) + random.pick(wider);
}

/** An edit of one type that `pattern` matches. */
const retype =
  (pattern, change) =>
  ({ schema, random, pick }) => {
    const part = pick(typedParts(schema).filter((part) => pattern.test(innermostOf(part))));
    const [holder, key] = slotsOf(part).at(-1);
    // A wider type can reach the old sentinel, and outgrow the old integer.
    for (const prefix of ["@null", "@stored"]) setAttribute(part, prefix);
    holder[key] = change(holder[key], random, part) ?? holder[key];
  };
const numbersIn = (type) => type.match(/\d+/g).map(Number);

function insert({ random, record }, member) {
  const { members } = record();
  members.splice(random.integer(0, members.length), 0, member);
}

function freeNumber({ members }, random) {
  const free = [0, 1, 2, 3, random.integer(4, 120)];
  return random.pick(free.filter((number) => members.every((m) => m.number !== number))) ?? 121;
}

const EDITS = {
  "add a field": (c) => insert(c, c.newField()),
  "add a member of bits": (c) =>
    insert(c, { bits: 16, members: [{ pad: 7 }, c.newField({ type: "i9", default: "-200" })] }),
  "add a record": (c) => {
    const members = [c.newField(), c.newField()];
    const name = `New_${members[0].name}`;
    insert(c, c.newField({ type: c.random.pick([name, { array: name, length: 3 }]) }));
    c.schema.declarations.push({ kind: "record", name, members });
  },
  "remove a field": ({ record, pick, mayRemove }) => {
    const { members } = record();
    members.splice(members.indexOf(pick(members.filter(mayRemove))), 1);
  },
  reorder: (c) => {
    const { members } = c.pick([c.record(), ...unitsOf(c.record())]);
    members.push(...members.splice(c.random.integer(0, members.length - 1), 1));
  },
  "pad a record": (c) => insert(c, { pad: c.random.integer(1, 9) }),
  align: ({ record }) => toggle(record(), "@aligned"),
  "turn the file's byte order": ({ schema }) => {
    schema.endian = schema.endian === "big" ? "little" : "big";
  },
  "set a byte order": ({ record, pick }) =>
    setAttribute(pick([record(), pick(partsOf(record()))]), "@endian", "@endian(big)"),
  "rename a part": ({ schema, pick }) =>
    // Defaults name the member m0.
    rename(pick(schema.declarations.flatMap(partsOf).filter(({ name }) => name && name !== "m0"))),
  "rename a type": ({ schema, pick }) => {
    const declaration = pick(ofKind(schema, "record", "union"));
    for (const [holder, key] of typedParts(schema).flatMap((part) => slotsOf(part))) {
      if (holder[key] === declaration.name) holder[key] += "_r";
    }
    rename(declaration);
  },
  "widen an integer": retype(/^[ui]\d+$/, widened),
  "widen to f64": retype(/^(f32|[ui]([12]?\d|3[012]))$/, () => "f64"),
  "widen a half": retype(/^f16$/, (_, random) => random.pick(["f32", "f64"])),
  "turn an integer into a decimal": retype(/^[ui](8|16|24|32|40|48|64)$/, (type, random) => {
    const places = random.integer(0, 4);
    return `decimal(${String(2n ** BigInt(type.slice(1))).length + places}, ${places})`;
  }),
  "refine a time": retype(/^(date|timestamp|timestamp\(m?s\))$/, (type, random) =>
    random.pick(["timestamp(us)", "timestamp", ...(type === "date" ? ["timestamp(s)"] : [])]),
  ),
  "store a decimal another way": retype(/^decimal/, (_, random, part) =>
    setAttribute(part, "@stored", random.pick(["@stored(comp3)", "@stored(i128)"])),
  ),
  "take a sentinel": retype(/^u(8|16|24)$/, (_, __, part) => {
    const [holder, key] = slotsOf(part).at(-1);
    setAttribute(part, "@null", "@null(-1)");
    return key === "optional" ? "i32" : (holder[key] = { optional: "i32" });
  }),
  "change to Unicode": retype(/^string/, (type, random, part) => {
    setAttribute(part, "@encoding", random.pick(["", "@encoding(utf16)"]));
    return type.replace(/\d+/, (size) => size * 4);
  }),
  "lengthen an array": ({ schema, pick }) => {
    const { type } = pick(typedParts(schema).filter((part) => part.type.array && part.default));
    type.length += pick([1, 2, 9]);
  },
  "turn an array into a list": ({ schema, pick }) => {
    // A list's default is empty, so it could not stand for the elements that an array's had.
    const part = pick(
      typedParts(schema).filter(({ type, name }) => type.array && !name.startsWith("added")),
    );
    part.type = { list: part.type.array, length: part.type.length + pick([0, 3]) };
  },
  "move a string or bytes to the tail": retype(/^(string|bytes)\(\d/, (type, _, part) => {
    setAttribute(part, "@pad");
    return type.replace(/\d+/, "..");
  }),
  "move a list to the tail": ({ schema, pick }) => {
    const types = typedParts(schema).flatMap((part) => slotsOf(part).map(([at, key]) => at[key]));
    pick(types.filter((type) => type.list)).length = "";
  },
  "turn the order of bits": ({ record, pick }) => toggle(pick(unitsOf(record())), "@msbFirst"),
  "align a union": ({ schema, pick }) => toggle(pick(ofKind(schema, "union")), "@aligned"),
  "swap bit and bool": retype(/^(bit|bool)$/, (type) => (type === "bit" ? "bool" : "bit")),
  "lengthen a string": retype(/^string\(\d/, (type) => `string(${numbersIn(type)[0] + 3})`),
  "change a string's padding": retype(/^string/, (_, __, part) => toggle(part, "@pad(space)")),
  "leave ascii": ({ schema, pick }) => {
    const part = pick(typedParts(schema).filter((p) => p.attributes?.includes("@encoding(ascii)")));
    setAttribute(part, "@encoding", pick(["", "@encoding(latin1)"]));
  },
  "widen a decimal": retype(/^decimal/, (type, random) => {
    const [precision, scale] = numbersIn(type);
    const places = random.integer(0, 3);
    return `decimal(${precision + places + random.integer(0, 5)}, ${scale + places})`;
  }),
  "lengthen a list": ({ schema, pick }) => {
    const types = typedParts(schema).flatMap((part) => slotsOf(part).map(([at, key]) => at[key]));
    const list = pick(types.filter((type) => type.list && type.length));
    list.length += typeof list.list === "string" ? pick([1, 2, 255]) : 1;
  },
  "make optional": ({ schema, pick }) => {
    const [holder, key] = pick(slotsOf(pick(typedParts(schema))));
    holder[key] = { optional: holder[key] };
  },
  "move out of bits": ({ record, pick, random }) => {
    const owner = record();
    const { members } = pick(unitsOf(owner));
    const field = pick(members.filter(({ type }) => /^(bit|[ui]\d+)$/.test(type)));
    const isBit = field.type === "bit";
    members[members.indexOf(field)] = { pad: isBit ? 1 : numbersIn(field.type)[0] };
    owner.members.push({ ...field, type: isBit ? "bool" : widened(field.type, random) });
  },
  "move into bits": ({ record, pick }) => {
    const { members } = record();
    const field = pick(members.filter(({ type }) => /^(bool|[ui](8|16|24))$/.test(type)));
    const width = field.type === "bool" ? 1 : numbersIn(field.type)[0] + 1;
    setAttribute(field, "@endian");
    const member = { ...field, type: width === 1 ? "bit" : `i${width}` };
    members[members.indexOf(field)] = { bits: 32, members: [{ pad: 32 - width }, member] };
  },
  "widen an enum or a tag": ({ choice, random }) => {
    const declaration = choice();
    declaration.base = declaration.kind === "union" ? "u32" : widened(declaration.base, random);
  },
  "add a member or an arm": ({ choice, random, newField }) => {
    const declaration = choice();
    const number = freeNumber(declaration, random);
    const type = declaration.kind === "union" ? "string(40)" : undefined;
    declaration.members.push({ name: `${newField().name}_is${number}`, number, type });
  },
  renumber: ({ choice, random, pick }) => {
    const declaration = pick([choice()].filter(({ open }) => !open));
    pick(declaration.members).number = freeNumber(declaration, random);
  },
  "open an enum": ({ schema, pick }) => {
    pick(ofKind(schema, "enum").filter(({ open }) => !open)).open = true;
  },
};

export const EDIT_KINDS = Object.keys(EDITS);

const OTHER_DEFAULTS = new Map([
  ["-5", "6"],
  ["18446744073709551615", "7"],
  ["0.25", "0.5"],
  ["true", "false"],
  ['"hé"', '"ho"'],
  ['"-1.50"', '"-1.5"'],
  ['"1969-12-31"', '"1970-01-01"'],
  ["513", "2"],
  ["-2", "1"],
  ["4", undefined],
]);
const fieldsWith = (schema, test) => ofKind(schema, "record").flatMap(partsOf).filter(test);

/** Edits that the compiler has to allow, and that can change what old data reads as. */
const SLIPS = {
  "forget @was": ({ schema, pick, random }) => {
    const field = pick(fieldsWith(schema, (part) => part.default !== undefined));
    field.name += "_r";
    setAttribute(field, "@was");
    if (/^[ui]\d+$/.test(field.type)) field.type = pick([field.type, widened(field.type, random)]);
  },
  "edit a default": ({ schema, pick }) => {
    const field = pick(fieldsWith(schema, (part) => OTHER_DEFAULTS.has(part.default)));
    field.default = OTHER_DEFAULTS.get(field.default);
  },
  "drop every @was": ({ schema }) => {
    for (const field of fieldsWith(schema, () => true)) setAttribute(field, "@was");
  },
};

class NothingToEdit extends Error {}

/** Makes version after version. With `reversible`, it removes only fields that have a default. */
export class Editor {
  applied = new Set();
  #random;
  #reversible;
  #fieldsAdded = 0;

  constructor(random, reversible) {
    this.#random = random;
    this.#reversible = reversible;
  }

  /** Skips an edit that gives no valid schema. Whether it is a valid change is not asked. */
  edited(schema, attempts, kinds = EDIT_KINDS) {
    for (let i = 0; i < attempts; i++) {
      const kind = this.#random.pick(kinds);
      const draft = structuredClone(schema);
      try {
        (EDITS[kind] ?? SLIPS[kind])(this.#context(draft));
      } catch (error) {
        if (error instanceof NothingToEdit) continue;
        throw error;
      }
      if (!isValidDraft(printSchema(draft))) continue;
      this.applied.add(kind);
      schema = draft;
    }
    return schema;
  }

  #context(schema) {
    const random = this.#random;
    const pick = (items) => {
      if (items.length === 0) throw new NothingToEdit();
      return random.pick(items);
    };
    const isUsed = ({ name }) => typedParts(schema).some((part) => innermostOf(part) === name);
    return {
      schema,
      random,
      pick,
      record: () => pick(ofKind(schema, "record")),
      choice: () => pick([...ofKind(schema, "enum").filter(isUsed), ...ofKind(schema, "union")]),
      newField: (field = pick(NEW_FIELDS)) => ({
        name: `added${this.#fieldsAdded++}`,
        ...structuredClone(field),
      }),
      mayRemove: (member) =>
        !this.#reversible || member.default !== undefined || member.name?.startsWith("added"),
    };
  }
}
