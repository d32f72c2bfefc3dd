// Checks the pointers of a value without reading their content, for whatever then takes them out of order.
import { badNumber } from "../buffer/choices.js";
import { within } from "../buffer/faults.js";
import type { Tail } from "../buffer/tail.js";
import { elementsAccess } from "./access.js";
import { presenceOf } from "./nulls.js";
import { integerAccess } from "./scalar-access.js";
import {
  armOffset,
  hasTail,
  isLittle,
  nameList,
  presenceSize,
  type RootShape,
  type Shape,
  sizeOf,
} from "./shape.js";

/** Follows every pointer of the value at `at` in its turn, or throws `invalid-bytes`. */
export type CheckPointers = (view: DataView, at: number, tail: Tail) => void;

const checks = /* @__PURE__ */ new WeakMap<RootShape, CheckPointers>();

export function pointerCheckOf(root: RootShape): CheckPointers {
  const check = checks.get(root) ?? newRootCheck(root);
  checks.set(root, check);
  return check;
}

function newRootCheck(root: RootShape): CheckPointers {
  if (root.kind === "record") {
    const fields = root.fields
      .filter(({ type }) => hasTail(type))
      .map(({ name, offset, type }) => ({ offset, check: checkOf(type, `${root.name}.${name}`) }));
    return (view, at, tail) =>
      fields.forEach(({ offset, check }) => check(view, at + offset, tail));
  }
  const tag = integerAccess(root.tagSize, false, isLittle(root));
  const arms = new Map(
    root.arms.map(({ number, type }) => [
      number,
      type && hasTail(type) ? checkOf(type, `${root.name}.value`) : null,
    ]),
  );
  return (view, at, tail) => {
    const number = tag.read(view, at);
    if (!arms.has(number)) badNumber(number, nameList(root.arms), root.name);
    arms.get(number)?.(view, at + armOffset(root), tail);
  };
}

function checkOf(shape: Shape, path: string): CheckPointers {
  if (shape.kind === "optional") {
    const [{ isPresent }, check] = [presenceOf(shape, path), checkOf(shape.value, path)];
    return (view, at, tail) =>
      void (isPresent(view, at) && check(view, at + presenceSize(shape), tail));
  }
  if (shape.kind === "record" || shape.kind === "union") {
    const check = pointerCheckOf(shape.definition);
    return (view, at, tail) => {
      try {
        check(view, at, tail);
      } catch (error) {
        throw within(error, path);
      }
    };
  }
  if (!("element" in shape)) return (view, at, tail) => void tail.follow(view, at, path);
  const { find } = elementsAccess(shape, path);
  const check = hasTail(shape.element) && checkOf(shape.element, "");
  const size = sizeOf(shape.element);
  return (view, at, tail) => {
    const elements = find(view, at, tail);
    let i = 0;
    try {
      if (check)
        for (; i < elements.count; i++) check(elements.view, elements.start + i * size, tail);
    } catch (error) {
      throw within(error, path, i);
    }
  };
}
