// Each case is a line for Values.java and what it prints, for the records of types.fixrec.
import { codecFromLayout } from "fixrec";

const ff = (count) => "ff".repeat(count);
const zeros = (count) => "00".repeat(count);
const digits = (number, length) => number.toString(16).padStart(length, "0");

/** Each of these values is written as the bytes, and read back as itself or as the fourth entry. */
const STORED = [
  ["Unsigned", `${2n ** 128n - 1n}`, ff(16)],
  ["Unsigned", `${2n ** 63n}`, `${zeros(7)}80${zeros(8)}`],
  ["Signed", `${-(2n ** 127n)}`, `80${zeros(15)}`],
  ["Signed", "-2", `${ff(15)}fe`],
  ["Money", "-2.5", `${ff(15)}06`, "-2.50"],
  ["Money", "0E+999999999", zeros(16), "0.00"],
  ["Cents", "655.35", "ffff"],
  ["Tokens", `${2n ** 64n - 1n}`, ff(8)],
  ["Packed", "-123.4", "01234d"],
  ["LongPacked", "-1234567890123456789.01", "123456789012345678901d"],
  ["LongPacked", "0.00", `${zeros(10)}0c`],
  ["Seconds", "1969-12-31T23:59:59.999Z", ff(4), "1969-12-31T23:59:59Z"],
  ["Seconds", "2038-01-19T03:14:07.5Z", "ffffff7f", "2038-01-19T03:14:07Z"],
  ["Micros", "1969-12-31T23:59:59.999999999Z", ff(8), "1969-12-31T23:59:59.999999Z"],
  ["Nanos", "1677-09-21T00:12:43.145224192Z", `80${zeros(7)}`],
  ["Nanos", "2262-04-11T23:47:16.854775807Z", `7f${ff(7)}`],
  ["LateNanos", "2554-07-21T23:34:33.709551615Z", ff(8)],
  ["AllNanos", "1677-09-21T00:12:43.145224191Z", `${ff(8)}7f${ff(7)}`],
  ["Day", "1970-09-13", "ff"],
  ["Depth", "null", "feff"],
  ["Level", "null", "0000"],
  ["Level", "-0", "0080", "80000000"],
  ["Reading", "null", "0000c07f"],
  ["Serial", "null", `01${zeros(15)}`],
  ["Serial", `${2n ** 64n + 1n}`, `01${zeros(7)}`.repeat(2)],
  ["Utf16", "d83dde00", "d83dde00"],
  ["Utf16", "0061d83dde00", "00610020", "0061"],
  ["Utf16", "0061d83d0062", "0061fffd", "0061fffd"],
  ["StrictEbcdic", "0041", "c14040"],
  ["Erased", "00ff0061", "ff61ff"],
  ["ErasedUtf8", "00ff", "c3bfff"],
  ["Straddle", "-127", `0810${zeros(7)}`],
  ["Shape", "2", `${ff(4)}${zeros(11)}40`, "RealArm[value=2.0]"],
];

const NULL = (sentinel) => `this value would be stored as ${sentinel}, which means null here`;
const MONEY = "expected up to 36 digits before the point and 2 after";
const CENTS = "expected a decimal from 0.00 to 655.35 with up to 2 places";
const PACKED = "expected a packed decimal of up to 4 digits, with the sign C, D or F";
const NANOS =
  "expected a time from 1677-09-21T00:12:43.145224192Z to 2262-04-11T23:47:16.854775807Z";
const YEARS = "in the years 0001 to 9999";

/** Each of these is refused. The last entry is the message, after the field's path. */
const REFUSED = [
  ["write Unsigned -1", "expected an integer from 0 to 2^128 - 1, got -1"],
  ["write Unsigned null", "expected a value, got null"],
  [`write Signed ${2n ** 127n}`, `expected an integer from -2^127 to 2^127 - 1, got ${2n ** 127n}`],
  ["write Half -65520", "expected a number that f16 holds, got -65520.0"],
  ["write Money 1E+36", `${MONEY}, got 1E+36`],
  ["write Money 1E+999999999", `${MONEY}, got 1E+999999999`],
  ["write Money 1E-999999999", `${MONEY}, got 1E-999999999`],
  ["write Money 1.005", `${MONEY}, got 1.005`],
  [`read Money 7f${ff(15)}`, `${MONEY}, got 1701411834604692317316873037158841057.27`],
  ["write Cents 655.36", `${CENTS}, got 655.36`],
  ["write Cents -0.01", `${CENTS}, got -0.01`],
  ["write Cents 0.001", `${CENTS}, got 0.001`],
  [`write Tokens ${2n ** 64n}`, `expected a decimal whose count fits u64, got ${2n ** 64n}`],
  ["write Packed 1000.0", "expected up to 3 digits before the point and 1 after, got 1000.0"],
  ...["10000c", "000a0c", "00000b"].map((hex) => [`read Packed ${hex}`, `${PACKED}, got 0x${hex}`]),
  ...["1677-09-21T00:12:43.145224191Z", "2262-04-11T23:47:16.854775808Z"].map((time) => [
    `write Nanos ${time}`,
    `${NANOS}, got ${time}`,
  ]),
  [`read Micros ${ff(7)}7f`, `expected a time ${YEARS}, got second 9223372036854 since 1970`],
  [
    `read AllNanos 7f${ff(15)}`,
    `expected a time ${YEARS}, got second ${2n ** 127n / 10n ** 9n} since 1970`,
  ],
  ["write Day 1970-09-14", "expected a date from 1970-01-01 to 1970-09-13, got 1970-09-14"],
  [`read WideDay ${ff(8)}`, `expected a date ${YEARS}, got day ${2n ** 64n - 1n} since 1970`],
  ["write Depth -2", NULL(-2)],
  ["write Level 1e-10", NULL(0)],
  ["write Reading NaN", NULL("nan")],
  ["write Serial 1", NULL(1)],
  ["write Moment 1970-01-01T00:00:00.5Z", NULL(0)],
  ["write Utf16 006100620000", "expected UTF-16 text without NUL, got U+0000"],
  ["write StrictUtf16 006100620063", "expected a string of up to 4 bytes, got 6"],
  ["write StrictUtf16 d800", "expected UTF-16 text, got a lone surrogate"],
  ["read StrictUtf16 00dc6100", "expected UTF-16 text, got a lone surrogate"],
  ["write StrictUtf16 0020", "expected a string that reads back whole, got trailing spaces"],
  ["write Windows 00610080", "expected Windows-1252 text without NUL, got U+0080"],
  ["write Ebcdic 20ac", "expected EBCDIC text without NUL, got U+20AC"],
  ["write StrictEbcdic 0020", "expected a string that reads back whole, got trailing spaces"],
  ["write StrictEbcdic 0061006100610061", "expected a string of up to 3 bytes, got 4"],
  ["write Erased 00ff", "expected a string that reads back whole, got trailing padding"],
  ["write Straddle 128", "expected an integer from -128 to 127, got 128"],
  [`read Shape fe${ff(15)}`, "expected the number of one of real, none, got 4294967294"],
];

export const typeCases = [
  ...STORED.flatMap(([type, value, hex, back = value]) => [
    [`write ${type} ${value}`, hex],
    [`read ${type} ${hex}`, back],
  ]),
  ...REFUSED.map(([line, message]) => [line, `${line.split(" ")[1]}.v: ${message}`]),
  ["read Packed 00012f", "1.2"],
  ["read Packed 00000d", "0.0"],
  ["read Reading 010080ff", "null"],
  ["write Halves 1,1e5", "Halves.v[1]: expected a number that f16 holds, got 100000.0"],
  ["write Depths null,255", `Depths.v[1]: ${NULL(255)}`],
  [
    "new Defaults",
    `Defaults[a=${2n ** 128n - 1n}, b=0, c=0.099975586, d=-123456789012345678901234567890.50, ` +
      "e=1969-12-31T23:59:59.000000001Z, f=2001-02-03T04:05:06Z, g=[null, null], h=5]",
  ],
];

/** IEEE 754's definition of a half, as arithmetic. */
function halfValue(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction / 1024) * 2 ** (exponent - 15) : fraction * 2 ** -24);
}

/** Reads and writes every half, and writes the tie above each with the floats on either side of it. */
export function halfCases() {
  const floatBits = (value) => new Uint32Array(Float32Array.of(value).buffer)[0];
  const floatOf = (bits) => new Float32Array(Uint32Array.of(bits).buffer)[0];
  const write = (value, bits) => [
    `write Half ${Object.is(value, -0) ? "-0" : value}`,
    digits(bits, 4),
  ];
  return Array.from({ length: 65536 }, (_, bits) => {
    const value = halfValue(bits);
    const isNan = Number.isNaN(value);
    const read = [`read Half ${digits(bits, 4)}`, isNan ? "7fc00000" : digits(floatBits(value), 8)];
    const exact = [read, write(value, isNan ? 0x7e00 : bits)];
    if ((bits & 0x7fff) >= 0x7bff) return exact;
    const tie = floatBits((value + halfValue(bits + 1)) / 2);
    const rounded = [bits, bits + (bits & 1), bits + 1];
    return [...exact, ...rounded.map((half, i) => write(floatOf(tie - 1 + i), half))];
  }).flat();
}

/** Reads and writes every byte of a code page but NUL, as the runtime does. */
export function codePageCases(layout) {
  const codec = codecFromLayout(layout);
  return Array.from({ length: 255 }, (_, i) => {
    const byte = digits(i + 1, 2);
    const unit = digits(codec.deserialize(Uint8Array.of(i + 1)).v.charCodeAt(0), 4);
    return [
      [`read ${layout.name} ${byte}`, unit],
      [`write ${layout.name} ${unit}`, byte],
    ];
  }).flat();
}
