import {
  type CodedShape,
  countSize,
  type FieldShape,
  isLittle,
  isSubByte,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
} from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import { unsignedShape } from "../common/modules.js";
import { isNumber, type NumberShape, storedNumber } from "../common/numbers.js";
import {
  address,
  bitMask,
  callNested,
  checkCount,
  eachField,
  failIf,
  invalidCondition,
  loop,
  member,
  type Place,
  rootPlace,
  switchOnKind,
  textFlags,
} from "./place.js";
import { FLOATS, numberType } from "./types.js";

function load(shape: Shape, place: Place): string {
  const size = sizeOf(shape);
  if (size === 1) return `bytes[${address(place).slice("bytes + ".length) || 0}]`;
  return `fixrec_load_${isLittle(shape) ? "le" : "be"}(${address(place)}, ${size})`;
}

function converted(shape: NumberShape, raw: string): string {
  if (shape.kind === "bool" || shape.kind === "bit") return `${raw} != 0`;
  const stored = storedNumber(shape);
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

function decodeElements(shape: SequenceShape, place: Place): Lines {
  const { element } = shape;
  return loop(shape, place, (at, index) =>
    isNumber(element) && isSubByte(element)
      ? assign(element, at, `fixrec_unpack(${address(at)}, ${index}, ${sizeOf(element) * 8})`)
      : decode(element, at),
  );
}

function decode(shape: Shape, place: Place): Lines {
  if (isNumber(shape)) return assign(shape, place, load(shape, place));
  const { value } = place;
  switch (shape.kind) {
    case "string": {
      const parameters = `${value}, ${address(place)}, ${shape.size}, ${textFlags(shape)}`;
      const call = `fixrec_load_text(${parameters})`;
      return shape.strict ? failIf(`!${call}`, place) : [`${call};`];
    }
    case "bytes":
    case "uuid":
      return [`memcpy(${value}, ${address(place)}, ${sizeOf(shape)});`];
    case "array":
      return decodeElements(shape, place);
    case "list":
      return [
        ...decode(unsignedShape(countSize(shape), isLittle(shape)), member(place, "count")),
        ...checkCount(shape, place),
        ...decodeElements(shape, place),
      ];
    case "optional":
      return [
        ...failIf(`${load(unsignedShape(1), place)} > 1`, place),
        ...decode({ kind: "bool" }, member(place, "present")),
        `if (${value}.present) {`,
        decode(shape.value, member(place, "value", 1)),
        "}",
      ];
    case "record":
    case "union":
      return callNested(shape.definition, "decode", place);
  }
}

function decodeUnit(fields: readonly FieldShape[], placeOf: (field: FieldShape) => Place): Lines {
  const unit = fields[0]!.bits!;
  return [
    `unit = ${load(unsignedShape(unit.unitSize, isLittle(unit)), placeOf(fields[0]!))};`,
    ...fields.flatMap((field) => {
      const raw = `((unit >> ${field.bits!.shift}) & ${bitMask(field.type)})`;
      return assign(field.type as CodedShape, placeOf(field), raw);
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
