// Text, dates and decimals against the platform's own encoders, Date and BigInt.
import { deepStrictEqual, strictEqual } from "node:assert";
import fc from "fast-check";
import { beforeAll, describe, test } from "vitest";
import { date, dateText, readDecimal, writeDecimal } from "fixrec/codegen";
import { seed } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { decimalText } from "../support/random-value.js";
import { ENGINES, outcome } from "./codecs.js";

const FIELDS = [1, 3, 4, 7, 8, 16, 24, 65, 200].flatMap((size) =>
  ["utf8", "ascii", "latin1"].flatMap((encoding) =>
    [0, 1, 2, 3].map((flags) => ({ size, encoding, pad: flags & 1, strict: flags & 2 })),
  ),
);
const schema = FIELDS.map(({ size, encoding, pad, strict }, i) => {
  const rules = [
    encoding !== "utf8" && `@encoding(${encoding})`,
    pad && "@pad(space)",
    strict && "@strict",
  ];
  return `record T${i} { x: string(${size}) ${rules.filter(Boolean).join(" ")}; }`;
}).join("\n");

const units = [
  fc.constantFrom(..."abc ~\x7f"),
  fc.constantFrom(..."aaa \x80\xff"),
  fc.constantFrom(..."aaaa \0\u0100\u07ff\u0800\ufeff\uffff😀", "\ud800", "\udfff"),
  fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
];
const texts = fc.oneof(
  ...units.flatMap((unit) =>
    [10, 90].map((maxLength) => fc.string({ unit, maxLength, size: "max" })),
  ),
);
const edgeBytes = fc.constantFrom(
  0,
  32,
  0x80,
  0x8f,
  0x90,
  0x9f,
  0xa0,
  0xbf,
  0xc1,
  0xc2,
  0xe0,
  0xed,
  0xf0,
  0xf4,
  0xf5,
);
const byteRuns = fc.oneof(
  texts.map((text) => [...Buffer.from(text)]),
  fc.array(edgeBytes, { maxLength: 5 }),
);

/** Undefined if the text has to be refused. */
function expectedBytes(text, { size, encoding, pad, strict }) {
  const highest = { utf8: 0x10ffff, latin1: 0xff, ascii: 0x7f }[encoding];
  if ([...text].some((point) => point === "\0" || point.codePointAt(0) > highest)) return undefined;
  const isLossy = !text.isWellFormed() || Buffer.byteLength(text, encoding) > size;
  if (strict && (isLossy || (pad && text.endsWith(" ")))) return undefined;
  const bytes = new Uint8Array(size).fill(pad ? 32 : 0);
  if (encoding === "utf8") new TextEncoder().encodeInto(text, bytes);
  else bytes.set(Buffer.from(text, "latin1").subarray(0, size));
  return bytes;
}

/** Undefined if the bytes have to be refused. */
function expectedText(bytes, { encoding, pad, strict }) {
  const used = Buffer.from(bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes);
  let text = used.toString("latin1");
  if (encoding === "utf8") text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(used);
  if (encoding === "ascii")
    text = [...text].map((unit) => (unit < "\x80" ? unit : "\ufffd")).join("");
  if (strict && !used.equals(Buffer.from(text, encoding === "latin1" ? "latin1" : "utf8")))
    return undefined;
  return pad ? text.replace(/ +$/, "") : text;
}

describe.each(ENGINES)(`text in %s, seed ${seed}`, (_, codecsOf) => {
  let codecs;
  beforeAll(async () => (codecs = await codecsOf(schema)));
  const fields = fc.noBias(fc.nat(FIELDS.length - 1));
  const settings = { seed, numRuns: 4000 };

  test("is written as TextEncoder writes it", () => {
    const property = fc.property(fields, texts, (i, x) => {
      const dirty = new Uint8Array(FIELDS[i].size).fill(0xaa);
      const { value } = outcome(() => codecs[`T${i}`].serialize({ x }, dirty));
      deepStrictEqual(value, expectedBytes(x, FIELDS[i]));
    });
    fc.assert(property, settings);
  });

  test("is read as TextDecoder reads it", () => {
    const property = fc.property(fields, fc.array(byteRuns, { maxLength: 3 }), (i, runs) => {
      const bytes = new Uint8Array(FIELDS[i].size);
      bytes.set(runs.flat().slice(0, bytes.length));
      const { value } = outcome(() => codecs[`T${i}`].deserialize(bytes).x);
      strictEqual(value, expectedText(bytes, FIELDS[i]));
    });
    fc.assert(property, settings);
  });
});

test("every date of the years 0001 to 9999 agrees with Date", () => {
  const daysOf = (year, month) => new Date(0).setUTCFullYear(year, month, 1) / 86_400_000;
  const pairs = Array.from({ length: 32 }, (_, n) => String(n).padStart(2, "0"));
  for (let year = 1; year <= 9999; year++) {
    for (let month = 0; month < 12; month++) {
      const prefix = `${String(year).padStart(4, "0")}-${pairs[month + 1]}-`;
      const [first, end] = [daysOf(year, month), daysOf(year, month + 1)];
      for (let days = first; days < end; days++) {
        const text = prefix + pairs[days - first + 1];
        strictEqual(dateText(days, "x"), text);
        strictEqual(date(text, "x"), days);
      }
    }
  }
});

test(`decimals of every precision and scale agree with BigInt, seed ${seed}`, () => {
  const random = new Random(seed);
  const view = new DataView(new ArrayBuffer(8));
  for (let precision = 1; precision <= 18; precision++) {
    const limit = 10n ** BigInt(precision);
    const stored = () => (precision <= 9 ? BigInt(view.getInt32(0)) : view.getBigInt64(0));
    for (let scale = 0; scale <= precision; scale++) {
      const write = (text) => writeDecimal(view, 0, precision, scale, false, text, "x");
      const edges = [10n ** 8n, 10n ** 15n - 1n, 10n ** 15n, 2n ** 53n + 1n].filter(
        (n) => n < limit,
      );
      for (const count of [
        0n,
        ...edges,
        ...random.many(40, 40, () => random.bigint(1n - limit, limit - 1n)),
      ]) {
        const text = decimalText(count, scale);
        const shortest = scale > 0 ? text.replace(/\.?0*$/, "") : text;
        const longer = text + (scale > 0 ? "00" : ".00");
        for (const spelling of [text, shortest, longer]) {
          write(spelling);
          strictEqual(stored(), count);
        }
        strictEqual(readDecimal(view, 0, precision, scale, false, "x"), text);
        strictEqual(outcome(() => write(`${longer}1`)).error?.code, "invalid-value");
      }
      for (const count of [limit, -limit, limit * 100n]) {
        strictEqual(outcome(() => write(decimalText(count, scale))).error?.code, "invalid-value");
      }
    }
  }
});
