import { isCounted } from "../../../runtime/layout/counts.js";
import {
  type CodedShape,
  countSize,
  type FieldShape,
  gapsOf,
  isLittle,
  isSubByte,
  type OptionalShape,
  partsOf,
  presenceSize,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  storedNumberOf,
} from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import { unsignedShape } from "../common/modules.js";
import { isNumber, type NumberShape } from "../common/numbers.js";
import { invalidCondition, overflowCondition } from "./checks.js";
import { prefixedName } from "./names.js";
import {
  address,
  bitMask,
  callNested,
  callPointer,
  checkCount,
  eachField,
  failIf,
  holdsSentinel,
  loop,
  member,
  type Place,
  rootPlace,
  sentinelBytes,
  splitWide,
  switchOnKind,
  type Word,
} from "./place.js";
import { textHelperOf } from "./text.js";
import { countWidth } from "./types.js";

function store(shape: Shape, place: Place, raw: string): string {
  const size = sizeOf(shape);
  const order = size === 1 || isLittle(shape) ? "le" : "be";
  return `fixrec_store_${order}(${address(place)}, ${size}, ${raw});`;
}

function check(shape: NumberShape, place: Place): Lines {
  return failIf(
    invalidCondition(shape, place.value) ?? overflowCondition(shape, place.value),
    place,
  );
}

function rawBits(shape: NumberShape, value: string): string {
  const stored = storedNumberOf(shape)!;
  switch (stored.kind) {
    case "float":
      return `fixrec_bits_of_f${stored.bits}(${value})`;
    case "integer":
      return stored.signed || isCounted(shape) ? `(uint64_t)${value}` : value;
  }
}

/** Returns the lower and the upper 64 bits of a member that is stored in 128. */
function wideBits(shape: NumberShape, value: string): [low: string, high: string] {
  const width = isCounted(shape) ? countWidth(shape) : undefined;
  if (!width || width.bits === 128) return [`${value}.low`, `(uint64_t)${value}.high`];
  return [`(uint64_t)${value}`, width.signed ? `${value} < 0 ? UINT64_MAX : 0` : "0"];
}

function storeNumber(shape: NumberShape, place: Place): Lines {
  if (shape.kind === "decimal" && shape.stored === "comp3") {
    const helper =
      countWidth(shape).bits === 128 ? "fixrec_store_wide_comp3" : "fixrec_store_comp3";
    return [`${helper}(${address(place)}, ${sizeOf(shape)}, ${place.value});`];
  }
  if (sizeOf(shape) <= 8) return [store(shape, place, rawBits(shape, place.value))];
  const words = splitWide(16, storedNumberOf(shape)!, place);
  const [low, high] = wideBits(shape, place.value);
  return [store(...words.low, low), store(...words.high, high)];
}

function encodeOptional(shape: OptionalShape, place: Place): Lines {
  const opening = `if (${place.value}.present) {`;
  const value = encode(shape.value, member(place, "value", presenceSize(shape)));
  if (shape.null === undefined)
    return [opening, [store(unsignedShape(1), place, "1"), ...value], "}"];
  // The stored bytes are tested, since a value can also be rounded onto the sentinel.
  return [
    opening,
    [...value, ...failIf(holdsSentinel(shape, place), place)],
    "} else {",
    [`memcpy(${address(place)}, ${sentinelBytes(shape)});`],
    "}",
  ];
}

export function encodeElement(element: Shape, at: Place, index: string): Lines {
  if (!isNumber(element) || !isSubByte(element)) return encode(element, at);
  const raw = rawBits(element, at.value);
  const width = sizeOf(element) * 8;
  return [...check(element, at), `fixrec_pack(${address(at)}, ${index}, ${width}, ${raw});`];
}

function encodeElements(shape: SequenceShape, place: Place): Lines {
  return loop(shape, place, (at, index) => encodeElement(shape.element, at, index));
}

function encode(shape: Shape, place: Place): Lines {
  const { value } = place;
  if (isNumber(shape)) return [...check(shape, place), ...storeNumber(shape, place)];
  switch (shape.kind) {
    case "string": {
      const { name, rules } = textHelperOf(shape);
      return failIf(
        `!fixrec_store_${name}(${address(place)}, ${shape.size}, ${value}, ${rules})`,
        place,
      );
    }
    case "bytes":
    case "uuid":
      return [`memcpy(${address(place)}, ${value}, ${sizeOf(shape)});`];
    case "tailString":
    case "tailBytes":
    case "tailList":
      return callPointer(shape, "encode", place);
    case "array":
      return encodeElements(shape, place);
    case "list":
      return [
        ...checkCount(shape, place),
        ...encode(unsignedShape(countSize(shape), isLittle(shape)), member(place, "count")),
        ...encodeElements(shape, place),
      ];
    case "optional":
      return encodeOptional(shape, place);
    case "record":
    case "union":
      return callNested(shape.definition, "encode", place);
  }
}

/** Writes the word of a unit that starts at `firstBit`. A member is checked with its lowest bit. */
function encodeWord(
  word: Word,
  firstBit: number,
  fields: readonly FieldShape[],
  placeOf: (field: FieldShape) => Place,
): Lines {
  const inside = fields.filter(
    ({ bits, type }) => bits!.shift < firstBit + 64 && bits!.shift + sizeOf(type) * 8 > firstBit,
  );
  return [
    ...inside.flatMap((field, i) => {
      const place = placeOf(field);
      const shift = field.bits!.shift - firstBit;
      const masked = `((uint64_t)${place.value} & ${bitMask(field.type)})`;
      if (shift < 0) return [`unit ${i === 0 ? "=" : "|="} ${masked} >> ${-shift};`];
      return [
        ...check(field.type as CodedShape, place),
        `unit ${i === 0 ? "=" : "|="} ${masked} << ${shift};`,
      ];
    }),
    store(...word, inside.length > 0 ? "unit" : "0"),
  ];
}

function encodeUnit(fields: readonly FieldShape[], placeOf: (field: FieldShape) => Place): Lines {
  const unit = fields[0]!.bits!;
  const place = placeOf(fields[0]!);
  if (unit.unitSize <= 8)
    return encodeWord([unsignedShape(unit.unitSize, isLittle(unit)), place], 0, fields, placeOf);
  const { low, high } = splitWide(unit.unitSize, unit, place);
  return [...encodeWord(low, 0, fields, placeOf), ...encodeWord(high, 64, fields, placeOf)];
}

/** Tells whether `encode` relies on bytes that were zeroed first. */
export function needsZeros(shape: Shape): boolean {
  if (shape.kind === "array") return isSubByte(shape.element) || needsZeros(shape.element);
  return shape.kind === "list" || (shape.kind === "optional" && shape.null === undefined);
}

export function encodeBody(root: RootShape): Lines {
  const place = rootPlace(root, "FIXREC_BAD_VALUE");
  const zero = `memset(bytes, 0, ${prefixedName(root, "SIZE")});`;
  if (root.kind !== "record") {
    const tag = encode(unsignedShape(root.tagSize, isLittle(root)), member(place, "kind"));
    return [zero, ...tag, ...switchOnKind(root, place, encode)];
  }
  const leavesBytes = gapsOf(root).length > 0 || partsOf(root).some(needsZeros);
  return [leavesBytes && zero, ...eachField(root, place, encode, encodeUnit)];
}
