// Random values for a layout. Nothing here calls the product, so it can serve as an oracle.

const FLOATS = [0, -0, 1, -1.5, 0.1, NaN, Infinity, -Infinity, 2 ** -149, 3.4028234663852886e38];
const CHARACTERS = {
  ascii: [...'aZ09 ~"\\,\t\n\r\x01\x7f'],
  latin1: [..."aZ \x7f\x80\x9f\xa0éÿ"],
  windows1252: [..."aZ \x81€Ÿ™é\xa0ÿ"],
  ebcdic: [..."aZ0 [\x85\x9f\xa0é¬ÿ"],
  utf16: [..."a \x80é\u0100\u2000日\ufeff\ufffd\uffff😀\u{10ffff}"],
  utf8: [...'abc \n"\x7f\x80é\u07ff\u0800日\u0301\ufeff\ufffd\uffff😀\u{10000}\u{10ffff}'],
};
const dayOf = (text) => BigInt(Date.parse(text) / 86_400_000);
const [FIRST_DAY, LAST_DAY] = [dayOf("0001-01-01"), dayOf("9999-12-31")];
const PER_SECOND = { s: 1n, ms: 1000n, us: 10n ** 6n, ns: 10n ** 9n };

/** Each is wrong for most types, and lies just past the edge of some. */
const WRONG_VALUES = [
  ...[undefined, null, true, 0.5, NaN, -1, 2, 128, 256, 65536, -32769, 2 ** 31, 2 ** 32, 2 ** 53],
  ...[
    1e39,
    1n,
    -1n,
    2n ** 63n,
    2n ** 64n,
    2n ** 128n,
    65520,
    "",
    "1",
    "a\0b",
    "\ud800",
    "€",
    "x".repeat(200),
  ],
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
      case "optional": {
        const value = random.chance(0.6) ? valueOf(type.value) : null;
        if (value !== null && !isSentinel(type, value, layout)) return value;
        return lossy && random.chance(0.5) ? undefined : null;
      }
      case "array":
      case "list":
      case "tailList": {
        const most =
          type.length ??
          random.pick([2, 3, "key" in type.element || "element" in type.element ? 3 : 40]);
        const fewest = type.kind === "array" || random.chance(0.3) ? most : 0;
        const items = random.many(fewest, most, () => valueOf(type.element));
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
  if (kind === "float") return globalThis[`Float${Math.max(bits, 32)}Array`];
  return globalThis[`${bits === 64 ? "Big" : ""}${signed ? "Int" : "Uint"}${bits}Array`];
}

function randomInteger({ bits, signed, number }, random) {
  const max = 2n ** BigInt(number ? 53 : signed ? bits - 1 : bits) - 1n;
  const value = random.bigint(signed ? -max - (number ? 0n : 1n) : 0n, max);
  return bits >= 64 && !number ? value : Number(value);
}

function randomMember(definition, random) {
  if (!definition.open || random.chance(0.6)) return random.pick(definition.members).name;
  const number = randomInteger(definition, random);
  return definition.members.find((member) => member.number === number)?.name ?? number;
}

function randomScalar(type, random, lossy) {
  const count = (min, max) => {
    const [least, most] = type.stored === "comp3" ? [min, max] : rangeOf(storedWidthOf(type));
    return random.bigint(min > least ? min : least, max < most ? max : most);
  };
  const days = (perDay) => count(FIRST_DAY * perDay, (LAST_DAY + 1n) * perDay - 1n);
  switch (type.kind) {
    case "integer":
      return randomInteger(type, random);
    case "float": {
      if (type.bits === 16) return randomHalf(random, lossy);
      const ordinary = (random.fraction() - 0.5) * 10 ** random.integer(-20, 20);
      const value = random.chance(0.4) ? random.pick(FLOATS) : ordinary;
      return type.bits === 32 && !lossy ? Math.fround(value) : value;
    }
    case "bool":
    case "bit":
      return random.chance(0.5);
    case "string":
      return randomText(type, random, lossy && !type.strict);
    case "tailString": {
      const text = randomText(
        { ...type, size: random.pick([3, 30, 70, 300]) },
        random,
        lossy && !type.strict,
      );
      return random.chance(0.2) ? `${text}\0${text}` : text;
    }
    case "tailBytes":
      return random.bytes(random.pick([0, 1, 9, 200]));
    case "bytes":
      return random.bytes(type.size);
    case "uuid": {
      const digits = Buffer.from(random.bytes(16)).toString("hex");
      const text = digits.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
      return lossy && random.chance(0.5) ? text.toUpperCase() : text;
    }
    case "date":
      return new Date(Number(days(1n)) * 86_400_000).toISOString().slice(0, 10);
    case "timestamp": {
      const perSecond = PER_SECOND[type.unit ?? "ms"];
      const time = days(86_400n * perSecond);
      if (perSecond > 1000n) return time;
      return new Date(
        Number((time * 1000n) / perSecond) + (lossy && type.unit ? random.integer(0, 999) : 0),
      );
    }
    case "decimal": {
      const max = 10n ** BigInt(type.precision) - 1n;
      return decimalText(count(-max, max), type.scale);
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
  const pool =
    lossy && encoding.startsWith("utf") ? [...characters, "\ud83d", "\ude00"] : characters;
  const limit = random.pick([0, size, random.integer(0, size), lossy ? size + 5 : size]);
  let text = "";
  for (;;) {
    const longer = text + random.pick(pool);
    if (Buffer.byteLength(longer, { utf8: "utf8", utf16: "utf16le" }[encoding] ?? "latin1") > limit)
      break;
    text = longer;
  }
  return lossy ? text : withoutPadding({ encoding, pad }, text);
}

/** Drops the characters at the end that the padding stands for, as far as these values have them. */
export function withoutPadding({ encoding, pad }, text) {
  if (pad === 0xff) return text.replace(encoding === "ebcdic" ? /\x9f+$/ : /ÿ+$/, "");
  return pad === "space" ? text.replace(/ +$/, "") : text;
}

/** Gives the half that has these bits. */
export function halfOf(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite =
    exponent === 0 ? fraction * 2 ** -24 : (1 + fraction / 1024) * 2 ** (exponent - 15);
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
}

function randomHalf(random, lossy) {
  const bits = random.chance(0.3)
    ? random.pick([0, 0x8000, 1, 0x7bff, 0x7c00, 0xfc00, 0x7e00, 0xbe00])
    : random.integer(0, 0xffff);
  // This is less than half a step, so the value rounds back to the same bits.
  return halfOf(bits) * (lossy ? 1 + random.fraction() * 2 ** -13 : 1);
}

function rangeOf({ bits, signed }) {
  const values = 2n ** BigInt(bits);
  return signed ? [-values / 2n, values / 2n - 1n] : [0n, values - 1n];
}

function storedWidthOf({ kind, stored, precision }) {
  const bits = kind === "date" || precision <= 9 ? 32 : precision > 18 ? 128 : 64;
  return stored ?? { bits, signed: true };
}

/** Whether a value may be stored as the `@null` of its optional. */
function isSentinel({ value: type, null: hex }, value, layout) {
  if (hex === undefined) return false;
  const bytes = Buffer.from(hex, "hex");
  if (!type.bigEndian) bytes.reverse();
  if (type.kind === "float") {
    const sentinel =
      type.bits === 16
        ? halfOf(bytes.readUInt16BE())
        : type.bits === 32
          ? bytes.readFloatBE()
          : bytes.readDoubleBE();
    return (
      Object.is(value, sentinel) || Math.abs(value - sentinel) <= Math.abs(sentinel) * 2 ** -12
    );
  }
  return (
    BigInt.asUintN(8 * bytes.length, countOf(type, value, layout)) ===
    BigInt(`0x${bytes.toString("hex")}`)
  );
}

function countOf({ kind, key, unit }, value, layout) {
  if (kind === "decimal") return BigInt(value.replace(".", ""));
  if (kind === "date") return dayOf(value);
  if (value instanceof Date) return BigInt(Math.floor(value / (unit ? 1000 : 1)));
  return BigInt(layout.types[key]?.members.find(({ name }) => name === value)?.number ?? value);
}
