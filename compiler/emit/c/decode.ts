import { type CountedType, countRangeOf, isCounted } from "../../../runtime/layout/counts.js";
import type { BitPlace, DecimalType, IntegerType } from "../../../runtime/layout/layout.js";
import {
  type CodedShape,
  countSize,
  type FieldShape,
  isLittle,
  isSubByte,
  type OptionalShape,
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
import { invalidCondition, outsideRange, outsideWideRange } from "./checks.js";
import {
  address,
  bitMask,
  callNested,
  callPointer,
  checkCount,
  eachField,
  failIf,
  holdsSentinel,
  load,
  loop,
  member,
  type Place,
  rootPlace,
  splitWide,
  switchOnKind,
} from "./place.js";
import { textHelperOf } from "./text.js";
import { countWidth, FLOATS, numberType } from "./types.js";

function converted(shape: NumberShape, raw: string): string {
  if (shape.kind === "bool" || shape.kind === "bit") return `${raw} != 0`;
  const stored = storedNumberOf(shape)!;
  switch (stored.kind) {
    case "float":
      return `fixrec_f${stored.bits}_of_bits(${FLOATS[stored.bits].bitsCast}${raw})`;
    case "integer": {
      const number = stored.signed ? `fixrec_signed(${raw}, ${stored.bits})` : raw;
      return `(${numberType(shape)})${number}`;
    }
  }
}

/** `raw` is an unsigned expression with the number's bits and no others. */
function assign(shape: NumberShape, place: Place, raw: string): Lines {
  return [
    `${place.value} = ${converted(shape, raw)};`,
    ...failIf(invalidCondition(shape, place.value), place),
  ];
}

/** Decodes a number that has 128 bits both in the bytes and in the struct. */
function decodeWide(shape: NumberShape, place: Place): Lines {
  const { low, high } = splitWide(16, storedNumberOf(shape)!, place);
  const isUnsigned = shape.kind === "integer" && !shape.signed;
  return [
    `${place.value}.low = ${load(...low)};`,
    `${place.value}.high = ${isUnsigned ? load(...high) : `fixrec_signed(${load(...high)}, 64)`};`,
    ...failIf(invalidCondition(shape, place.value), place),
  ];
}

/** A stored integer can be wider than its member, so it is checked before it is narrowed. */
function decodeStored(shape: CountedType, stored: IntegerType, place: Place): Lines {
  const range = countRangeOf(shape);
  const assignment = (number: string): string =>
    `${place.value} = (${numberType(shape)})${number};`;
  if (stored.bits <= 64) {
    const raw = load(stored, place);
    const number = stored.signed ? `fixrec_signed(${raw}, ${stored.bits})` : raw;
    return [...failIf(outsideRange(number, stored, range), place), assignment(number)];
  }
  const words = splitWide(16, stored, place);
  const [low, high] = [load(...words.low), load(...words.high)];
  // No count reaches 2^127, so a u128 that reads as negative is rightly refused.
  return [
    ...failIf(outsideWideRange(`fixrec_signed(${high}, 64)`, low, range), place),
    assignment(countWidth(shape).signed ? `fixrec_signed(${low}, 64)` : low),
  ];
}

function decodeComp3(shape: DecimalType, place: Place): Lines {
  const isWide = countWidth(shape).bits === 128;
  const loader = isWide ? "fixrec_load_wide_comp3" : `(${numberType(shape)})fixrec_load_comp3`;
  return [
    ...failIf(`!fixrec_is_comp3(${address(place)}, ${shape.precision})`, place),
    `${place.value} = ${loader}(${address(place)}, ${sizeOf(shape)});`,
  ];
}

function decodeNumber(shape: NumberShape, place: Place): Lines {
  if (shape.kind === "decimal" && shape.stored === "comp3") return decodeComp3(shape, place);
  if (isCounted(shape) && shape.stored && countWidth(shape).bits < 128)
    return decodeStored(shape, storedNumberOf(shape) as IntegerType, place);
  return sizeOf(shape) > 8 ? decodeWide(shape, place) : assign(shape, place, load(shape, place));
}

export function decodePresence(shape: OptionalShape, place: Place): Lines {
  if (shape.null !== undefined)
    return [`${place.value}.present = !(${holdsSentinel(shape, place)});`];
  return [
    ...failIf(`${load(unsignedShape(1), place)} > 1`, place),
    ...decode({ kind: "bool" }, member(place, "present")),
  ];
}

export function decodeElement(element: Shape, at: Place, index: string): Lines {
  return isNumber(element) && isSubByte(element)
    ? assign(element, at, `fixrec_unpack(${address(at)}, ${index}, ${sizeOf(element) * 8})`)
    : decode(element, at);
}

export function decodeCount(list: SequenceShape, place: Place): Lines {
  return [
    ...decode(unsignedShape(countSize(list), isLittle(list)), member(place, "count")),
    ...checkCount(list, place),
  ];
}

function decodeElements(shape: SequenceShape, place: Place): Lines {
  return loop(shape, place, (at, index) => decodeElement(shape.element, at, index));
}

export function decode(shape: Shape, place: Place): Lines {
  if (isNumber(shape)) return decodeNumber(shape, place);
  const { value } = place;
  switch (shape.kind) {
    case "string": {
      const { name, rules } = textHelperOf(shape);
      const call = `fixrec_load_${name}(${value}, ${address(place)}, ${shape.size}, ${rules})`;
      return shape.strict ? failIf(`!${call}`, place) : [`${call};`];
    }
    case "bytes":
    case "uuid":
      return [`memcpy(${value}, ${address(place)}, ${sizeOf(shape)});`];
    case "tailString":
    case "tailBytes":
    case "tailList":
      return callPointer(shape, "decode", place);
    case "array":
      return decodeElements(shape, place);
    case "list":
      return [...decodeCount(shape, place), ...decodeElements(shape, place)];
    case "optional":
      return [
        ...decodePresence(shape, place),
        `if (${value}.present) {`,
        decode(shape.value, member(place, "value", presenceSize(shape))),
        "}",
      ];
    case "record":
    case "union":
      return callNested(shape.definition, "decode", place);
  }
}

/** Returns the bits of a unit of more than 8 bytes, from those of one member upward. */
function shiftedWideUnit(unit: BitPlace, bits: number, place: Place): string {
  const { shift } = unit;
  const { low, high } = splitWide(unit.unitSize, unit, place);
  if (shift >= 64) return `((uint64_t)${load(...high)} >> ${shift - 64})`;
  const below = `(${load(...low)} >> ${shift})`;
  return shift + bits <= 64 ? below : `(${below} | ((uint64_t)${load(...high)} << ${64 - shift}))`;
}

export function decodeUnit(
  fields: readonly FieldShape[],
  placeOf: (field: FieldShape) => Place,
): Lines {
  const unit = fields[0]!.bits!;
  const isWide = unit.unitSize > 8;
  return [
    !isWide && `unit = ${load(unsignedShape(unit.unitSize, isLittle(unit)), placeOf(fields[0]!))};`,
    ...fields.flatMap((field) => {
      const place = placeOf(field);
      const shifted = isWide
        ? shiftedWideUnit(field.bits!, sizeOf(field.type) * 8, place)
        : `(unit >> ${field.bits!.shift})`;
      return assign(field.type as CodedShape, place, `(${shifted} & ${bitMask(field.type)})`);
    }),
  ];
}

export function decodeBody(root: RootShape): Lines {
  const place = rootPlace(root, "FIXREC_BAD_BYTES");
  if (root.kind !== "record") {
    const tag = decode(unsignedShape(root.tagSize, isLittle(root)), member(place, "kind"));
    return [...tag, ...switchOnKind(root, place, decode)];
  }
  return eachField(root, place, decode, decodeUnit);
}
