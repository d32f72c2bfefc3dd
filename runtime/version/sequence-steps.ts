// Conversions between arrays and lists.
import { zero } from "../buffer/bulk.js";
import { within } from "../buffer/faults.js";
import { getBits, putBits } from "../buffer/integers.js";
import { FixrecError } from "../errors.js";
import { lengthAccess } from "../layout/access.js";
import { lowBits } from "../layout/bit-fields.js";
import { canonicalType } from "../layout/fingerprint.js";
import type { Literal } from "../layout/layout.js";
import type { Access } from "../layout/scalar-access.js";
import {
  countSize,
  isCoded,
  isSubByte,
  type SequenceShape,
  type Shape,
  sizeOf,
  widthOf,
} from "../layout/shape.js";
import { defaultBytes } from "./default-steps.js";
import { convertStep, copy, run, type Site, type Step } from "./steps.js";

/** Gives the steps for one element. */
type PlanElement = (from: Shape, to: Shape, site: Site) => Step[];
type ConvertElement = (
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  index: number,
) => void;

export function sequenceStep(
  from: SequenceShape,
  to: SequenceShape,
  site: Site,
  plan: PlanElement,
): Step {
  const { path } = site;
  const [fromLength, toLength] = [lengthAccess(from, path), lengthAccess(to, path)];
  const [fromSkip, toSkip] = [countSize(from), countSize(to)];
  const room = sizeOf(to) - toSkip;
  // Sub-byte elements are added to bytes that start as zeros.
  const filledSize = isSubByte(to.element) ? 0 : sizeOf(to.element);
  const isBulkCopy = filledSize > 0 && canonicalType(from.element) === canonicalType(to.element);
  const convertElement = elementConverter(from.element, to.element, site, plan);
  const areArrays = from.kind === "array" && to.kind === "array";
  const checkRest =
    areArrays && from.length > to.length ? restCheck(from, to.length, site) : undefined;
  const fillRest =
    areArrays && from.length < to.length ? restFiller(to, from.length, site.toDefault) : undefined;
  return convertStep((source, at, target, targetAt) => {
    const count = areArrays ? Math.min(from.length, to.length) : fromLength.read(source, at);
    if (count > to.length || (count < to.length && to.kind === "array" && !areArrays)) {
      const expected = `an array of ${to.kind === "list" ? "up to " : ""}${to.length}`;
      throw new FixrecError("invalid-value", `expected ${expected}, got an array of ${count}`, {
        path,
      });
    }
    checkRest?.(source, at);
    toLength.write(target, targetAt, count);
    zero(target, targetAt + toSkip + count * filledSize, room - count * filledSize);
    let i = 0;
    try {
      if (isBulkCopy) copy(source, at + fromSkip, target, targetAt + toSkip, count * filledSize);
      else
        for (; i < count; i++) convertElement(source, at + fromSkip, target, targetAt + toSkip, i);
    } catch (error) {
      throw within(error, path, i);
    }
    fillRest?.(target, targetAt);
  });
}

/** A sub-byte element has no offset of its own, so its access takes the index from here. */
function elementConverter(from: Shape, to: Shape, site: Site, plan: PlanElement): ConvertElement {
  let index = 0;
  const subByteAccess = (shape: Shape): Access<number> | undefined => {
    if (!isCoded(shape) || !isSubByte(shape)) return undefined;
    const width = widthOf(shape);
    return {
      read: (view, start) => lowBits(getBits(view, start, index, width.bits), width),
      write: (view, start, code) => putBits(view, start, index, width.bits, code),
    };
  };
  const steps = plan(from, to, {
    ...site,
    path: "",
    fromBits: subByteAccess(from),
    toBits: subByteAccess(to),
  });
  const [fromStride = 0, toStride = 0] = [from, to].map((shape) =>
    isSubByte(shape) ? 0 : sizeOf(shape),
  );
  return (source, start, target, targetStart, i) => {
    index = i;
    run(steps, source, start + i * fromStride, target, targetStart + i * toStride);
  };
}

function templateOf(array: SequenceShape, literal: Literal | undefined): DataView {
  return defaultBytes({
    name: "",
    offset: 0,
    type: array,
    ...(literal !== undefined && { default: literal }),
  });
}

/** Gives what sets an array's elements from `first` on to their default. */
function restFiller(
  array: SequenceShape,
  first: number,
  literal: Literal | undefined,
): (view: DataView, at: number) => void {
  const template = templateOf(array, literal);
  const size = sizeOf(array.element);
  if (!isSubByte(array.element))
    return (view, at) =>
      copy(template, first * size, view, at + first * size, (array.length - first) * size);
  const code = getBits(template, 0, 0, size * 8);
  return (view, at) => {
    for (let i = first; i < array.length; i++) putBits(view, at, i, size * 8, code);
  };
}

/** Gives what throws unless an array's elements from `first` on are their default. */
function restCheck(
  array: SequenceShape,
  first: number,
  { path, fromDefault }: Site,
): (view: DataView, at: number) => void {
  const template = templateOf(array, fromDefault);
  const elementBits = sizeOf(array.element) * 8;
  const pieceBits = isSubByte(array.element) ? elementBits : 8;
  const pieces = elementBits / pieceBits;
  return (view, at) => {
    for (let i = first * pieces; i < array.length * pieces; i++) {
      if (getBits(view, at, i, pieceBits) === getBits(template, 0, i, pieceBits)) continue;
      const reason = `the other version has only ${first} elements, so any value here but the default would be lost`;
      throw new FixrecError("invalid-value", reason, {
        path: `${path}[${Math.floor(i / pieces)}]`,
      });
    }
  };
}
