// This module writes the C that adds up the size of a tail. It visits only what holds a pointer.
import {
  hasTail,
  presenceSize,
  type RootShape,
  type Shape,
} from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import {
  callPointer,
  callNested,
  checkCount,
  eachField,
  loop,
  member,
  type Place,
  rootPlace,
  switchOnKind,
} from "./place.js";

export function measure(shape: Shape, place: Place): Lines {
  if (!hasTail(shape)) return [];
  switch (shape.kind) {
    case "tailString":
    case "tailBytes":
    case "tailList":
      return callPointer(shape, "measure", place);
    case "array":
    case "list":
      return [
        ...(shape.kind === "list" ? checkCount(shape, place) : []),
        ...loop(shape, place, (at) => measure(shape.element, at)),
      ];
    case "optional": {
      const value = measure(shape.value, member(place, "value", presenceSize(shape)));
      return [`if (${place.value}.present) {`, value, "}"];
    }
    case "record":
    case "union":
      return callNested(shape.definition, "measure", place);
    default:
      throw new Error(`${shape.kind} has no tail`);
  }
}

export function measureBody(root: RootShape): Lines {
  const place = rootPlace(root, "FIXREC_BAD_VALUE");
  if (root.kind !== "record") return switchOnKind(root, place, measure);
  return eachField(root, place, measure, () => []);
}
