// A type without a tail may once have had one. This module passes over the content of such removed
// fields, and checks their pointers.
import {
  armOffset,
  countSize,
  isLittle,
  presenceSize,
  sizeOf,
} from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import { unsignedShape } from "../common/modules.js";
import type { Skip, SkippedField, Skipper } from "../common/readings.js";
import { fallible } from "./functions.js";
import { olderName } from "./names.js";
import {
  address,
  attempt,
  elementBase,
  failIf,
  load,
  type Place,
  rootPlace,
  switchOnTag,
} from "./place.js";

/** Passes over a removed field of the record at `record`. */
export function skipField({ source, skip }: SkippedField, record: Place): Lines {
  return pass(skip, { ...record, offset: source.offset, path: `${record.path}.${source.name}` });
}

/** Defines the function that passes over a record or a union within a removed field. */
export function skipFunction(skipper: Skipper): Lines {
  const place = rootPlace(skipper.from, "FIXREC_BAD_BYTES");
  const body =
    skipper.kind === "record"
      ? skipper.fields.flatMap((field) => skipField(field, place))
      : switchOnTag(skipper.from, skipper.arms, place, ({ source, skip }) => {
          const path = `${place.path}.${source.name}`;
          return skip ? pass(skip, { ...place, offset: armOffset(skipper.from), path }) : [];
        });
  const parameters = ["const uint8_t *bytes", "fixrec_reader *fixrec_tail"];
  return fallible(olderName("skip", skipper.from), parameters, body);
}

function pass(skip: Skip, place: Place): Lines {
  const after = (size: number): Place => ({ ...place, offset: place.offset + size });
  switch (skip.kind) {
    case "content": {
      const size = load(unsignedShape(4), after(4));
      return failIf(`!fixrec_follow(fixrec_tail, ${address(place)}, ${size})`, place);
    }
    case "optional": {
      const presence = load(unsignedShape(1), place);
      const value = pass(skip.value, after(presenceSize(skip.from)));
      return [...failIf(`${presence} > 1`, place), `if (${presence}) {`, value, "}"];
    }
    case "elements":
      return passElements(skip, place);
    case "nested":
      return attempt(
        `${olderName("skip", skip.skipper.from)}(${address(place)}, fixrec_tail, field)`,
      );
  }
}

function passElements({ from, element }: Skip & { kind: "elements" }, place: Place): Lines {
  const depth = place.depth + 1;
  const each = (count: string, base: string, offset: number): Lines => {
    if (!element) return [];
    const index = `i${depth}`;
    const at = { ...place, base: elementBase(base, from.element, index), offset, depth };
    return [`for (size_t ${index} = 0; ${index} < ${count}; ${index}++) {`, pass(element, at), "}"];
  };
  if (from.kind === "tailList") {
    const list = `fixrec_run${depth}`;
    const follow = `fixrec_follow_list(&${list}, ${address(place)}, fixrec_tail, ${sizeOf(from.element) * 8})`;
    const elements = each(`${list}.count`, `bytes + (size_t)(${list}.start - bytes)`, 0);
    return ["{", [`fixrec_elements ${list};`, ...failIf(`!${follow}`, place), ...elements], "}"];
  }
  if (from.kind === "array") return each(`${from.length}`, place.base, place.offset);
  const size = countSize(from);
  const count = load(unsignedShape(size, isLittle(from)), place);
  return [
    ...failIf(from.length < 256 ** size - 1 ? `${count} > ${from.length}` : undefined, place),
    ...each(count, place.base, place.offset + size),
  ];
}
