// Random valid schemas, as plain data that a test can edit before it prints them.
//
//   schema       { endian, declarations }
//   declaration  { kind: "enum", name, base, open, members: [{ name, number }] }
//                { kind: "alias", name, type, attributes }
//                { kind: "record", name, attributes, members: [field | pad | bits] }
//                { kind: "union", name, base, attributes, members: [{ name, number, type? }] }
//   field        { name, type, attributes, default? }, with the default as the schema spells it
//   pad, bits    { pad: n }, { bits: n, attributes, members: [field | pad] }
//   type         "u8", "string(4)" or a declared name; { array | list: type, length }; { optional: type }
//                A list in the tail has the length "".
import { Random } from "./random-source.js";

const TYPED_ELEMENTS = ["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64", "f16", "f32", "f64"];
const ODD_NAMES = "type version pad bits delete constructor length kind value view at i".split(" ");
const MAX_NESTING = 3;

/** A schema with `size` records and unions, and some enums and aliases for them to use. With `tails`, many have one. */
export function randomSchema(seed, size = 30, { tails = false } = {}) {
  return new SchemaMaker(new Random(seed), tails).schema(size);
}

class SchemaMaker {
  #random;
  #tails;
  #declarations = [];
  /** How many records, unions and aliases deep each declaration is, which keeps records small. */
  #depths = new Map();
  #deepestUsed = 0;

  constructor(random, tails) {
    this.#random = random;
    this.#tails = tails;
  }

  schema(size) {
    const random = this.#random;
    for (const bits of [2, 3, 5, 8, 8, 12, 16, 24, 32]) this.#declare("E", this.#enum(bits));
    for (let i = 0; i < size; i++) {
      if (i % 3 === 0) this.#declare("A", { kind: "alias", ...this.#typeWithAttributes() });
      if (i % 5 === 4) this.#declare("U", this.#union());
      else this.#declare("R", this.#record());
    }
    return { endian: random.pick(["little", "big"]), declarations: this.#declarations };
  }

  #declare(prefix, declaration) {
    const name = prefix + this.#declarations.length;
    this.#depths.set(name, this.#deepestUsed + 1);
    this.#deepestUsed = 0;
    this.#declarations.push({ name, ...declaration });
  }

  #numbered(prefix, min, max) {
    const numbers = this.#random.many(1, 10, () => this.#random.bigint(BigInt(min), BigInt(max)));
    return [...new Set(numbers)].map((number, i) => ({ name: prefix + i, number: Number(number) }));
  }

  #enum(bits) {
    const signed = this.#random.chance(0.4);
    const min = signed ? -(2 ** (bits - 1)) : 0;
    const members = this.#numbered("m", min, min + 2 ** bits - 1);
    const base = (signed ? "i" : "u") + bits;
    return { kind: "enum", base, open: this.#random.chance(0.4), members };
  }

  #union() {
    const bits = this.#random.pick([8, 16, 32]);
    const members = this.#numbered("arm", 0, 2 ** bits - 1).map((arm) =>
      this.#random.chance(0.25) ? arm : { ...arm, type: this.#typeWithAttributes().type },
    );
    return { kind: "union", base: `u${bits}`, attributes: this.#alignment(), members };
  }

  #record() {
    const random = this.#random;
    const names = new Set();
    const newName = () => {
      const odd = random.pick(ODD_NAMES);
      const name = random.chance(0.2) && !names.has(odd) ? odd : `f${names.size}`;
      names.add(name);
      return name;
    };
    const members = random.many(1, 8, () => {
      if (random.chance(0.15)) return this.#bits(newName);
      const field = { name: newName(), ...this.#typeWithAttributes(true) };
      if (random.chance(0.05)) field.attributes.push(`@was(old_${field.name})`);
      return field;
    });
    if (random.chance(0.3)) {
      members.splice(random.integer(0, members.length), 0, { pad: random.pick([1, 3, 4, 7, 130]) });
    }
    const attributes = [...this.#alignment(), ...this.#byteOrder()];
    return { kind: "record", attributes, members };
  }

  #bits(newName) {
    const random = this.#random;
    const bits = random.pick([8, 16, 32, 8 * random.integer(1, 16)]);
    const members = [];
    for (let left = bits; left > 0;) {
      const width = random.pick([
        1,
        Math.min(left, random.integer(2, 5)),
        random.integer(1, Math.min(left, 32)),
      ]);
      left -= width;
      if (members.length > 0 && random.chance(0.15)) members.push({ pad: width });
      else members.push({ name: newName(), type: this.#ofWidth(width), attributes: [] });
    }
    return { bits, attributes: random.chance(0.3) ? ["@msbFirst"] : [], members };
  }

  #ofWidth(bits) {
    if (bits === 1) return this.#random.pick(["bit", "bit", "u1"]);
    const enums = this.#enums().filter(({ base }) => base.slice(1) === String(bits));
    return this.#random.pick([`u${bits}`, `i${bits}`, ...enums.map(({ name }) => name)]);
  }

  #enums() {
    return this.#declarations.filter(({ kind }) => kind === "enum");
  }

  #alignment() {
    return this.#random.chance(0.3)
      ? [`@aligned${this.#random.pick(["", "", "", "(1)", "(2)", "(4)", "(8)"])}`]
      : [];
  }

  #byteOrder() {
    return this.#random.chance(0.3) ? [`@endian(${this.#random.pick(["big", "little"])})`] : [];
  }

  #typeWithAttributes(mayHaveDefault = false) {
    const random = this.#random;
    const { literal, ...result } = this.#innerType();
    const bare = result.type;
    for (let level = 0; level < 2 && random.chance(0.3); level++) {
      const isOptional = this.#resolve(result.type).optional !== undefined;
      result.type =
        !isOptional && random.chance(0.4)
          ? { optional: result.type }
          : this.#sequence(result.type, random.integer(1, 3));
    }
    const hasDefault = mayHaveDefault && literal && result.type === bare && random.chance(0.2);
    return hasDefault ? { ...result, default: literal } : result;
  }

  #resolve(type) {
    const alias = this.#declarations.find(({ kind, name }) => kind === "alias" && name === type);
    return alias ? this.#resolve(alias.type) : type;
  }

  /** Whether to put the next string, bytes or list in the tail. */
  #inTail() {
    return this.#tails && this.#random.chance(0.4);
  }

  #sequence(element, length) {
    if (this.#inTail()) return { list: element, length: "" };
    return { [this.#random.pick(["array", "list"])]: element, length };
  }

  #innerType() {
    const random = this.#random;
    const plain = (type, literal, attributes = []) => ({ type, literal, attributes });
    const ordered = (type, literal, more = []) =>
      plain(type, literal, [...more, ...this.#byteOrder()]);
    const sign = random.pick(["u", "i"]);
    const length = random.pick([1, 2, 3, 7, 8, 9, 33, 255, 256]);
    const integer = () => ordered(sign + random.pick([8, 16, 24, 32, 40, 48]), "7");
    const text = () => this.#text();
    const counted = (type, literal) =>
      ordered(type, literal, random.chance(0.4) ? [`@stored(${this.#storage()})`] : []);
    const declared = () => this.#declaredType() ?? integer();
    return random.pick([
      ...[integer, integer, text, text, declared, declared, declared],
      () => ordered(`${sign}64`, "9", random.chance(0.4) ? ["@number"] : []),
      () => ordered(`${sign}128`, "170141183460469231731687303715884105727"),
      () => ordered(random.pick(["f16", "f32", "f64"]), "1.5"),
      () => counted(this.#decimal(), '"0"'),
      () => plain(this.#decimal(), '"0"', ["@stored(comp3)"]),
      () => counted("date", '"1970-02-28"'),
      () => counted(this.#timestamp(), '"1970-01-01"'),
      () => this.#nullable(),
      () => this.#nullable(),
      () =>
        ordered(
          random.pick(this.#enums().filter(({ base }) => base.slice(1) % 8 === 0)).name,
          "m0",
        ),
      () => plain("bool", "true"),
      () => plain("uuid"),
      () => plain(`bytes(${this.#inTail() ? ".." : random.pick([1, 4, 9, 70])})`),
      () =>
        plain(
          this.#sequence(
            this.#ofWidth(random.pick([1, 2, 3, 5, 12, random.integer(1, 32)])),
            length,
          ),
        ),
      () => ordered(this.#sequence(random.pick(TYPED_ELEMENTS), length), undefined, ["@typed"]),
    ])();
  }

  #storage() {
    return this.#random.pick(["u", "i"]) + this.#random.pick([8, 16, 24, 32, 40, 48, 64, 128]);
  }

  #decimal() {
    const precision = this.#random.integer(1, this.#random.pick([18, 38]));
    return `decimal(${precision}, ${this.#random.integer(0, precision)})`;
  }

  #timestamp() {
    return `timestamp${this.#random.pick(["", "", "(s)", "(ms)", "(us)", "(ns)"])}`;
  }

  /** An optional under `@null`. */
  #nullable() {
    const random = this.#random;
    const storage = this.#storage();
    const max = 2n ** BigInt(storage.slice(1) - (storage[0] === "i" ? 1 : 0)) - 1n;
    const count = random.pick([0n, 7n, max, storage[0] === "i" ? -max - 1n : 1n]);
    const choice = random.pick(this.#enums().filter(({ base }) => base.slice(1) % 8 === 0));
    const free = [...Array(12).keys()].find((n) =>
      choice.members.every(({ number }) => number !== n),
    );
    const [type, ...attributes] = random.pick([
      [storage, `@null(${count})`],
      [
        random.pick([this.#decimal(), "date", this.#timestamp()]),
        `@stored(${storage})`,
        `@null(${count})`,
      ],
      [
        random.pick(["f16", "f32", "f64"]),
        `@null(${random.pick(["nan", "nan", "-1.5", "0", "-0"])})`,
      ],
      [choice.name, `@null(${free})`],
    ]);
    return { type: { optional: type }, attributes: [...attributes, ...this.#byteOrder()] };
  }

  #text() {
    const random = this.#random;
    const encoding =
      random.chance(0.55) &&
      random.pick(["ascii", "ascii", "latin1", "utf16", "windows1252", "ebcdic"]);
    const isWide = encoding === "utf16";
    const size = random.pick([1, 2, 3, 5, 8, 13, 24, 70, 140]) * (isWide ? 2 : 1);
    const pad = `@pad(${isWide ? "space" : random.pick(["space", "space", "0xff", "'*'"])})`;
    const inTail = this.#inTail();
    const attributes = [
      ...["@strict", ...(inTail ? [] : [pad])].filter(() => random.chance(0.3)),
      ...(encoding ? [`@encoding(${encoding})`] : []),
      ...(isWide ? this.#byteOrder() : []),
    ];
    return { type: `string(${inTail ? ".." : size})`, literal: '"a"', attributes };
  }

  #declaredType() {
    const { name } =
      this.#random.pick(
        this.#declarations.filter(
          ({ kind, name }) => kind !== "enum" && this.#depths.get(name) < MAX_NESTING,
        ),
      ) ?? {};
    if (!name) return undefined;
    this.#deepestUsed = Math.max(this.#deepestUsed, this.#depths.get(name));
    return { type: name, attributes: [] };
  }
}

export function printSchema({ endian, declarations }) {
  return [`endian ${endian};`, ...declarations.map(printDeclaration), ""].join("\n");
}

function printDeclaration({ kind, name, base, open, type, attributes = [], members }) {
  if (kind === "alias") return `type ${name} = ${[printType(type), ...attributes].join(" ")};`;
  const head = [open && "open", kind, name, base && `: ${base}`, ...attributes].filter(Boolean);
  return `${head.join(" ")} {\n${members.map((member) => `  ${printMember(member)}\n`).join("")}}`;
}

function printMember({ pad, bits, members, name, type, number, attributes = [], ...rest }) {
  if (pad) return `pad(${pad});`;
  if (bits)
    return `bits u${bits} ${attributes.join(" ")} { ${members.map(printMember).join(" ")} }`;
  const value = number ?? rest.default;
  const head = type ? `${name}: ${printType(type)}` : name;
  return `${[head, ...(value === undefined ? [] : ["=", value]), ...attributes].join(" ")};`;
}

function printType(type) {
  if (typeof type === "string") return type;
  if (type.optional) return `${printType(type.optional)}?`;
  return `[${printType(type.array ?? type.list)}; ${type.list ? ".." : ""}${type.length}]`;
}
