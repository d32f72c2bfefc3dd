// Random values for a layout. Nothing here calls the product, so it can serve as an oracle.

const FLOATS = [0, -0, 1, -1.5, 0.1, NaN, Infinity, -Infinity, 2 ** -149, 3.4028234663852886e38];
const CHARACTERS = {
  ascii: [...'aZ09 ~"\\,\t\n\r\x01\x7f'],
  latin1: [..."aZ \x7f\x80\x9f\xa0éÿ"],
  utf8: [...'abc \n"\x7f\x80é\u07ff\u0800日\u0301\ufeff\ufffd\uffff😀\u{10000}\u{10ffff}'],
};
const FIRST_TIME = Date.parse("0001-01-01T00:00:00.000Z");
const LAST_TIME = Date.parse("9999-12-31T23:59:59.999Z");

/** Each is wrong for most types, and lies just past the edge of some. */
const WRONG_VALUES = [
  ...[undefined, null, true, 0.5, NaN, -1, 2, 128, 256, 65536, -32769, 2 ** 31, 2 ** 32, 2 ** 53],
  ...[1e39, 1n, -1n, 2n ** 63n, 2n ** 64n, "", "1", "a\0b", "\ud800", "€", "x".repeat(200)],
  ...[
    "2023-02-29",
    "toString",
    "__proto__",
    {},
    { kind: "none" },
    [],
    [undefined],
    Symbol("wrong"),
  ],
  ...[new Array(300).fill(0), new Date(NaN), new Uint8Array(300), new Float64Array(2)],
];

/**
 * A value that `layout` accepts. It reads back unchanged, unless `lossy` lets strings be too long
 * or ill-formed, `f32` round, UUIDs be upper case and absent optionals be undefined.
 */
export function randomValue(layout, random, { lossy = false } = {}) {
  const valueOf = (type) => {
    const definition = layout.types[type.key];
    switch (type.kind) {
      case "record":
        return Object.fromEntries(definition.fields.map(({ name, type }) => [name, valueOf(type)]));
      case "union": {
        const arm = random.pick(definition.arms);
        return arm.type ? { kind: arm.name, value: valueOf(arm.type) } : { kind: arm.name };
      }
      case "enum":
        return randomMember(definition, random);
      case "optional":
        if (random.chance(0.6)) return valueOf(type.value);
        return lossy && random.chance(0.5) ? undefined : null;
      case "array":
      case "list": {
        const fewest = type.kind === "array" || random.chance(0.3) ? type.length : 0;
        const items = random.many(fewest, type.length, () => valueOf(type.element));
        return type.typed ? typedArrayFor(type.element).from(items) : items;
      }
      default:
        return randomScalar(type, random, lossy);
    }
  };
  return valueOf({ kind: layout.types[layout.name].kind, key: layout.name });
}

/** A copy of `value` with one part replaced by something that is probably wrong there. */
export function spoiled(value, random) {
  const isContainer =
    Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype);
  const key = isContainer && random.chance(0.9) ? random.pick(Object.keys(value)) : undefined;
  if (key === undefined) return random.pick(WRONG_VALUES);
  const copy = Array.isArray(value) ? [...value] : { ...value };
  return Object.assign(copy, { [key]: spoiled(value[key], random) });
}

export function typedArrayFor({ kind, bits, signed }) {
  if (kind === "float") return globalThis[`Float${bits}Array`];
  return globalThis[`${bits === 64 ? "Big" : ""}${signed ? "Int" : "Uint"}${bits}Array`];
}

function randomInteger({ bits, signed, number }, random) {
  const max = 2n ** BigInt(number ? 53 : signed ? bits - 1 : bits) - 1n;
  const value = random.bigint(signed ? -max - (number ? 0n : 1n) : 0n, max);
  return bits === 64 && !number ? value : Number(value);
}

function randomMember(definition, random) {
  if (!definition.open || random.chance(0.6)) return random.pick(definition.members).name;
  const number = randomInteger(definition, random);
  return definition.members.find((member) => member.number === number)?.name ?? number;
}

function randomScalar(type, random, lossy) {
  const randomTime = () => new Date(Number(random.bigint(BigInt(FIRST_TIME), BigInt(LAST_TIME))));
  switch (type.kind) {
    case "integer":
      return randomInteger(type, random);
    case "float": {
      const ordinary = (random.fraction() - 0.5) * 10 ** random.integer(-20, 20);
      const value = random.chance(0.4) ? random.pick(FLOATS) : ordinary;
      return type.bits === 32 && !lossy ? Math.fround(value) : value;
    }
    case "bool":
    case "bit":
      return random.chance(0.5);
    case "string":
      return randomText(type, random, lossy && !type.strict);
    case "bytes":
      return random.bytes(type.size);
    case "uuid": {
      const digits = Buffer.from(random.bytes(16)).toString("hex");
      const text = digits.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
      return lossy && random.chance(0.5) ? text.toUpperCase() : text;
    }
    case "date":
      return randomTime().toISOString().slice(0, 10);
    case "timestamp":
      return randomTime();
    case "decimal": {
      const max = 10n ** BigInt(type.precision) - 1n;
      return decimalText(random.bigint(-max, max), type.scale);
    }
    default:
      throw new Error(`No random value for ${type.kind}`);
  }
}

/** `units` of 10^-scale, with all of its places. */
export function decimalText(units, scale) {
  const magnitude = units < 0n ? -units : units;
  const one = 10n ** BigInt(scale);
  const places = String(one + (magnitude % one)).slice(1);
  return `${units < 0n ? "-" : ""}${magnitude / one}${places && `.${places}`}`;
}

function randomText({ size, encoding = "utf8", pad }, random, lossy) {
  const characters = CHARACTERS[random.chance(0.4) ? "ascii" : encoding];
  const pool = lossy && encoding === "utf8" ? [...characters, "\ud83d", "\ude00"] : characters;
  const limit = random.pick([0, size, random.integer(0, size), lossy ? size + 5 : size]);
  let text = "";
  for (;;) {
    const longer = text + random.pick(pool);
    if (Buffer.byteLength(longer, encoding) > limit) break;
    text = longer;
  }
  return pad && !lossy ? text.replace(/ +$/, "") : text;
}
