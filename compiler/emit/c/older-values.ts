// This module reads one value of an older version into today's member. The stored side goes through
// the code that decodes today's types, so it gets the same checks.
import type { StringType } from "../../../runtime/layout/layout.js";
import { encodingOf, paddingOf } from "../../../runtime/layout/scalars.js";
import {
  hasTail,
  isLittle,
  presenceSize,
  type RecordShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  storedNumberOf,
} from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import { unsignedShape } from "../common/modules.js";
import type { NumberShape } from "../common/numbers.js";
import { type Reading, type ReadingOf } from "../common/readings.js";
import { invalidCondition } from "./checks.js";
import { decode, decodeCount, decodeElement, decodePresence } from "./decode.js";
import { setDefault } from "./defaults.js";
import { olderName, typeName } from "./names.js";
import { address, attempt, failIf, loop, member, type Place } from "./place.js";
import { numberType } from "./types.js";

/** Decodes a type where the older version has it: in whole bytes, in `bits` or in a packed array. */
export type Decode = (shape: Shape, place: Place) => Lines;

/** This local holds a stored number on its way to today's member. */
const STORED = "fixrec_stored";

/** The offset of `place` is the older version's, and its value is today's member. */
export function readOlder(
  reading: Reading,
  place: Place,
  defaulted: Set<RecordShape>,
  read: Decode = decode,
): Lines {
  const { value } = place;
  switch (reading.kind) {
    case "same":
      return read(reading.to, place);
    case "flag":
      return read(reading.from, place);
    case "count":
    case "float":
      return readNumber(reading, place, read);
    case "enum": {
      const { from, to } = reading.reader;
      const assignment = from.open
        ? [`${value} = (${typeName(to)})${STORED};`]
        : failIf(`!${olderName("read", to, from)}(&${value}, ${STORED})`, place);
      return throughLocal(storedNumberOf(reading.from)!, place, read, assignment);
    }
    case "text":
      return readText(reading, place);
    case "optional":
      return [
        ...decodePresence(reading.from, place),
        `if (${value}.present) {`,
        readOlder(reading.value, member(place, "value", presenceSize(reading.from)), defaulted),
        "}",
      ];
    case "present":
      return [
        `${value}.present = true;`,
        ...readOlder(reading.value, member(place, "value"), defaulted, read),
      ];
    case "elements":
      return readElements(reading, place, defaulted);
    case "nested": {
      const name = olderName("read", reading.reader.to, reading.reader.from);
      const tail = hasTail(reading.from) ? "fixrec_tail, " : "";
      return attempt(`${name}(&${value}, ${address(place)}, ${tail}field)`);
    }
    case "bytes":
      throw new Error("a type with a tail has no readers of older versions in C");
  }
}

function throughLocal(stored: NumberShape, place: Place, read: Decode, use: Lines): Lines {
  const local = { ...place, value: STORED };
  return ["{", [`${numberType(stored)} ${STORED};`, ...read(stored, local), ...use], "}"];
}

function readNumber(reading: ReadingOf<"count" | "float">, place: Place, read: Decode): Lines {
  const { from, to } = reading;
  const { value } = place;
  const factor = reading.kind === "count" ? reading.factor : 1n;
  // `@number` says how a program takes the value, so only today's counts.
  const stored =
    from.kind === "integer"
      ? { ...unsignedShape(sizeOf(from), isLittle(from)), signed: from.signed }
      : from;
  const check = to.kind === "integer" ? failIf(invalidCondition(to, value), place) : [];
  const [storedType, type] = [numberType(stored), numberType(to)];
  if (factor === 1n && storedType === type) return [...read(stored, place), ...check];
  if (!type.endsWith("128")) {
    const scaling = factor === 1n ? "" : ` * ${factor}${type.startsWith("u") ? "u" : ""}`;
    const assignment = `${value} = (${type})${STORED}${scaling};`;
    return [...throughLocal(stored, place, read, [assignment]), ...check];
  }
  const high = storedType.startsWith("u") ? "0" : `${STORED} < 0 ? -1 : 0`;
  const widening = [`${value}.low = (uint64_t)${STORED};`, `${value}.high = ${high};`];
  return [
    ...(storedType === type ? read(stored, place) : throughLocal(stored, place, read, widening)),
    ...smallFactorsOf(factor).map((part) => `${value} = fixrec_times(${value}, ${part}u);`),
  ];
}

/** Cuts a factor into ones of 32 bits. Every larger one ends with eight zeros. */
function smallFactorsOf(factor: bigint): bigint[] {
  if (factor >= 2n ** 32n) return [10n ** 8n, ...smallFactorsOf(factor / 10n ** 8n)];
  return factor === 1n ? [] : [factor];
}

function readText(reading: ReadingOf<"text">, place: Place): Lines {
  const [from, to] = [reading.from as StringType, reading.to as StringType];
  const read = encodingOf(to).startsWith("utf") && from.encoding !== to.encoding ? recode : copy;
  if (reading.trim === undefined) return read(from, to, place);
  const helper = to.encoding === "utf16" ? "fixrec_trim_utf16" : "fixrec_trim_text";
  const padding = to.encoding === "ebcdic" ? reading.trim.charCodeAt(0) : paddingOf(to);
  return [...read(from, to, place), `${helper}(${place.value}, 0x${padding.toString(16)});`];
}

/** Reads text whose bytes today's member takes as they are. */
function copy(from: StringType, to: StringType, place: Place): Lines {
  // A byte that is not ASCII would pass for a character of a code page, which has no U+FFFD for it.
  const isStrict = from.encoding !== to.encoding || to.strict;
  return [
    to.size > from.size && `memset(${place.value}, 0, sizeof ${place.value});`,
    ...decode(isStrict ? { ...from, strict: true } : from, place),
  ];
}

function recode(from: StringType, to: StringType, place: Place): Lines {
  const unitsOf = ({ encoding, size }: StringType): number => size / (encoding === "utf16" ? 2 : 1);
  const order = from.encoding !== "utf16" ? "" : isLittle(from) ? "_LE" : "_BE";
  const isStrict = Boolean(from.strict ?? to.strict);
  const parameters = [
    place.value,
    unitsOf(to),
    address(place),
    unitsOf(from),
    `FIXREC_AS_${encodingOf(from).toUpperCase()}${order}`,
    `0x${paddingOf(from).toString(16)}`,
    isStrict,
  ];
  const call = `fixrec_recode_${to.encoding === "utf16" ? "utf16" : "text"}(${parameters.join(", ")})`;
  return isStrict ? failIf(`!${call}`, place) : [`${call};`];
}

function readElements(
  reading: ReadingOf<"elements">,
  place: Place,
  defaulted: Set<RecordShape>,
): Lines {
  const [from, to] = [reading.from as SequenceShape, reading.to as SequenceShape];
  const each = (at: Place, index: string): Lines =>
    readOlder(reading.element, at, defaulted, (shape, to) => decodeElement(shape, to, index));
  if (from.kind === "list") return [...decodeCount(from, place), ...loop(from, place, each)];
  if (to.kind === "list")
    return [`${place.value}.count = ${from.length};`, ...loop(from, member(place, "items"), each)];
  const { added } = reading;
  return [
    ...loop(from, place, each),
    ...(added ? loop(to, place, (at) => setDefault(added, at, defaulted), from.length) : []),
  ];
}
