// These tests hold the TypeScript runtime to Python's own `struct`, codecs and integers.
import { codecFromLayout } from "fixrec";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { hex, root, seed, unhex } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";
import { run } from "./python/support.js";

/** A double goes as the text that both languages parse exactly, since JSON lacks some. */
const PRELUDE = `
import json, math, random, struct

def text(number):
    return repr(number).replace("inf", "Infinity").replace("nan", "NaN")

halves = struct.unpack("<65536e", struct.pack("<65536H", *range(65536)))
`;

const ROUNDING = `
def packed(number):
    try:
        return struct.pack("<e", number).hex()
    except OverflowError:
        return "invalid-value"

steps = [*halves[:0x7C00], 65536.0]
numbers = [5e-324, 1e300, math.inf]
for low, high in zip(steps, steps[1:]):
    middle = (low + high) / 2
    numbers += [low, math.nextafter(middle, 0), middle, math.nextafter(middle, math.inf)]
result = [[text(n), packed(n)] for number in numbers for n in (number, -number)]
`;

function fieldCodec(type) {
  const { serialize, deserialize } = codecFromLayout(layoutsOf(`record R { f: ${type}; }`).R);
  return {
    read: (bytes) => deserialize(bytes).f,
    write(f) {
      try {
        return hex(serialize({ f }));
      } catch (error) {
        return error.code;
      }
    },
  };
}

describeWithTool(["python3"], "The runtime against Python", (python) => {
  const ask = (code) => run(python, root, `${PRELUDE}\n${code}\nprint(json.dumps(result))`);

  test("reads all 65,536 halves, in both byte orders", () => {
    const halves = ask("result = [text(half) for half in halves]").map(Number);
    const [little, big] = [fieldCodec("f16"), fieldCodec("f16 @endian(big)")];
    const wrong = [...halves.entries()].filter(
      ([bits, half]) =>
        !Object.is(little.read(Uint8Array.of(bits, bits >> 8)), half) ||
        !Object.is(big.read(Uint8Array.of(bits >> 8, bits)), half),
    );
    expect(halves).toHaveLength(65536);
    expect(wrong.slice(0, 5)).toEqual([]);
  });

  test("rounds every half, every midpoint and the doubles beside it", () => {
    const cases = ask(ROUNDING);
    const { write } = fieldCodec("f16");
    const wrong = cases.filter(([number, bytes]) => write(Number(number)) !== bytes);
    expect(cases).toHaveLength(2 * (4 * 0x7c00 + 3));
    expect(wrong.slice(0, 5)).toEqual([]);
  });

  test.each([
    // WHATWG gives each of these bytes the character of its own number.
    ["windows1252", "cp1252", [0x81, 0x8d, 0x8f, 0x90, 0x9d]],
    ["ebcdic", "cp037", []],
    ["latin1", "latin1", []],
  ])("maps every byte of %s as %s does, and refuses other characters", (encoding, codec, gaps) => {
    const known = [...ask(`result = bytes(range(256)).decode("${codec}", "replace")`)];
    expect([...known.keys()].filter((byte) => known[byte] === "\ufffd")).toEqual(gaps);
    const characters = known.map((c, byte) =>
      gaps.includes(byte) ? String.fromCharCode(byte) : c,
    );
    const { read, write } = fieldCodec(`string(1) @encoding(${encoding})`);
    expect(characters.map((_, byte) => read(Uint8Array.of(byte)))).toEqual(characters.with(0, ""));
    const bytes = new Map(characters.map((c, byte) => [c, hex(Uint8Array.of(byte))]).slice(1));
    const wrong = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit)).filter(
      (c) => write(c) !== (bytes.get(c) ?? "invalid-value"),
    );
    expect(wrong.slice(0, 5)).toEqual([]);
  });

  test.each(["little", "big"])("spells every character in %s-endian UTF-16", (order) => {
    const [text, bytes] = ask(`
points = [*range(1, 0xD800), *range(0xE000, 0x10000), *range(0x10000, 0x110000, 1023), 0x10FFFF]
every = "".join(map(chr, points))
result = [every, every.encode("utf-16-${order[0]}e").hex()]`);
    const type = `string(${bytes.length / 2}) @encoding(utf16) @endian(${order})`;
    const { read, write } = fieldCodec(type);
    expect([write(text) === bytes, read(unhex(bytes)) === text]).toEqual([true, true]);
  });

  test.each([
    ["u128", "little"],
    ["u128", "big"],
    ["i128", "little"],
    ["i128", "big"],
  ])(`stores a %s, %s-endian, as int.to_bytes does (seed ${seed})`, (type, order) => {
    const cases = ask(`
def stored(number):
    try:
        return number.to_bytes(16, "${order}", signed=${type === "i128" ? "True" : "False"}).hex()
    except OverflowError:
        return "invalid-value"

random.seed(${seed})
numbers = [n for bits in range(129) for n in (2**bits - 1, 2**bits, 2**bits + 1, random.getrandbits(bits))]
result = [[str(n), stored(n)] for number in numbers for n in (number, -number)]`);
    const { read, write } = fieldCodec(`${type} @endian(${order})`);
    expect(cases.map(([number]) => [number, write(BigInt(number))])).toEqual(cases);
    const held = cases.filter(([, bytes]) => bytes !== "invalid-value");
    expect(held.map(([, bytes]) => [String(read(unhex(bytes))), bytes])).toEqual(held);
  });
});
