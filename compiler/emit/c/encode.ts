import {
  type CodedShape,
  countSize,
  type FieldShape,
  gapsOf,
  isLittle,
  isSubByte,
  partsOf,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
} from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import { unsignedShape } from "../common/modules.js";
import { isNumber, type NumberShape, storedNumber } from "../common/numbers.js";
import { prefixedName } from "./names.js";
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
  overflowCondition,
} from "./place.js";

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
  const stored = storedNumber(shape);
  switch (stored.kind) {
    case "float":
      return `fixrec_bits_of_f${stored.bits}(${value})`;
    case "integer":
      return stored.signed ? `(uint64_t)${value}` : value;
  }
}

function encodeElements(shape: SequenceShape, place: Place): Lines {
  const { element } = shape;
  return loop(shape, place, (at, index) => {
    if (!isNumber(element) || !isSubByte(element)) return encode(element, at);
    const raw = rawBits(element, at.value);
    const width = sizeOf(element) * 8;
    return [...check(element, at), `fixrec_pack(${address(at)}, ${index}, ${width}, ${raw});`];
  });
}

function encode(shape: Shape, place: Place): Lines {
  const { value } = place;
  if (isNumber(shape)) return [...check(shape, place), store(shape, place, rawBits(shape, value))];
  switch (shape.kind) {
    case "string": {
      const parameters = `${address(place)}, ${shape.size}, ${value}, ${textFlags(shape)}`;
      return failIf(`!fixrec_store_text(${parameters})`, place);
    }
    case "bytes":
    case "uuid":
      return [`memcpy(${address(place)}, ${value}, ${sizeOf(shape)});`];
    case "array":
      return encodeElements(shape, place);
    case "list":
      return [
        ...checkCount(shape, place),
        ...encode(unsignedShape(countSize(shape), isLittle(shape)), member(place, "count")),
        ...encodeElements(shape, place),
      ];
    case "optional":
      return [
        `if (${value}.present) {`,
        [store(unsignedShape(1), place, "1"), ...encode(shape.value, member(place, "value", 1))],
        "}",
      ];
    case "record":
    case "union":
      return callNested(shape.definition, "encode", place);
  }
}

function encodeUnit(fields: readonly FieldShape[], placeOf: (field: FieldShape) => Place): Lines {
  const first = fields[0]!;
  const unit = first.bits!;
  return [
    ...fields.flatMap((field) => {
      const place = placeOf(field);
      const bits = `((uint64_t)${place.value} & ${bitMask(field.type)}) << ${field.bits!.shift}`;
      return [
        ...check(field.type as CodedShape, place),
        `unit ${field === first ? "=" : "|="} ${bits};`,
      ];
    }),
    store(unsignedShape(unit.unitSize, isLittle(unit)), placeOf(first), "unit"),
  ];
}

/** Tells whether `encode` relies on bytes that were zeroed first. */
function needsZeros(shape: Shape): boolean {
  if (shape.kind === "array") return isSubByte(shape.element) || needsZeros(shape.element);
  return shape.kind === "list" || shape.kind === "optional";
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
