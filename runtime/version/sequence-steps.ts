// Conversions between arrays and lists.
import { zero } from "../buffer/bulk.js";
import { within } from "../buffer/faults.js";
import { getBits, putBits } from "../buffer/integers.js";
import { FixrecError } from "../errors.js";
import { elementsAccess } from "../layout/access.js";
import { lowBits } from "../layout/bit-fields.js";
import { canonicalType } from "../layout/fingerprint.js";
import type { Literal } from "../layout/layout.js";
import type { Access } from "../layout/scalar-access.js";
import {
  capacityOf,
  countSize,
  type ElementsShape,
  hasTail,
  isCoded,
  isSubByte,
  type Shape,
  sizeOf,
  widthOf,
} from "../layout/shape.js";
import { defaultBytes, defaultStep, defaultTest } from "./default-steps.js";
import { convertStep, copy, run, type Site, type Step, type Tails } from "./steps.js";

/** Gives the steps for one element. */
type PlanElement = (from: Shape, to: Shape, site: Site) => Step[];
type ConvertElement = (
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  index: number,
  tails?: Tails,
) => void;
/** Works on the element `index` of the array that starts at `start`. */
type OnElement<Result> = (view: DataView, start: number, index: number, tails?: Tails) => Result;

export function sequenceStep(
  from: ElementsShape,
  to: ElementsShape,
  site: Site,
  plan: PlanElement,
): Step {
  const { path } = site;
  const [{ find }, { place }] = [elementsAccess(from, path), elementsAccess(to, path)];
  const capacity = capacityOf(to);
  const room = to.kind === "tailList" ? 0 : sizeOf(to) - countSize(to);
  // Sub-byte elements are added to bytes that start as zeros.
  const filledSize = isSubByte(to.element) ? 0 : sizeOf(to.element);
  const isBulkCopy =
    filledSize > 0 &&
    !hasTail(to.element) &&
    canonicalType(from.element) === canonicalType(to.element);
  const convertElement = elementConverter(from.element, to.element, site, plan);
  const areArrays = from.kind === "array" && to.kind === "array";
  const isDefault =
    areArrays && from.length > capacity ? elementTest(from.element, site.fromDefault) : undefined;
  const setDefault =
    areArrays && from.length < capacity ? elementFiller(to.element, site.toDefault) : undefined;
  return convertStep((outer, at, outerTarget, targetAt, tails) => {
    const { view: source, start, count: stored } = find(outer, at, tails?.source);
    if (!areArrays && (stored > capacity || (stored < capacity && to.kind === "array"))) {
      const expected = `an array of ${to.kind === "array" ? "" : "up to "}${capacity}`;
      throw new FixrecError("invalid-value", `expected ${expected}, got an array of ${stored}`, {
        path,
      });
    }
    const count = Math.min(stored, capacity);
    for (let i = count; i < stored; i++)
      if (!isDefault!(source, start, i, tails)) throw lostElement(capacity, `${path}[${i}]`);
    const { view: target, start: targetStart } = place(outerTarget, targetAt, count, tails?.target);
    if (room > 0) zero(target, targetStart + count * filledSize, room - count * filledSize);
    let i = 0;
    try {
      if (isBulkCopy) copy(source, start, target, targetStart, count * filledSize);
      else for (; i < count; i++) convertElement(source, start, target, targetStart, i, tails);
    } catch (error) {
      throw within(error, path, i);
    }
    if (setDefault) for (i = count; i < capacity; i++) setDefault(target, targetStart, i, tails);
  });
}

function lostElement(length: number, path: string): FixrecError {
  const reason = `the other version has only ${length} elements, so any value here but the default would be lost`;
  return new FixrecError("invalid-value", reason, { path });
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
  return (source, start, target, targetStart, i, tails) => {
    index = i;
    run(steps, source, start + i * fromStride, target, targetStart + i * toStride, tails);
  };
}

const withDefault = (
  type: Shape,
  literal: Literal | undefined,
): { type: Shape; default?: Literal } => ({
  type,
  ...(literal !== undefined && { default: literal }),
});

function subByteDefault(element: Shape, literal: Literal | undefined): number {
  return getBits(
    defaultBytes(withDefault({ kind: "array", length: 1, element }, literal)),
    0,
    0,
    8 * sizeOf(element),
  );
}

function elementFiller(element: Shape, literal: Literal | undefined): OnElement<void> {
  const size = sizeOf(element);
  if (isSubByte(element)) {
    const code = subByteDefault(element, literal);
    return (view, start, i) => putBits(view, start, i, 8 * size, code);
  }
  const steps = [defaultStep(withDefault(element, literal))];
  return (view, start, i, tails) => run(steps, view, 0, view, start + i * size, tails);
}

function elementTest(element: Shape, literal: Literal | undefined): OnElement<boolean> {
  const size = sizeOf(element);
  if (isSubByte(element)) {
    const code = subByteDefault(element, literal);
    return (view, start, i) => getBits(view, start, i, 8 * size) === code;
  }
  const holdsDefault = defaultTest(withDefault(element, literal));
  return (view, start, i, tails) => holdsDefault(view, start + i * size, tails?.source);
}
