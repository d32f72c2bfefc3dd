// This module passes over the content that a removed field has in the tail. A tail is read in
// order, so each of the field's pointers is followed and checked.
import type { RootShape } from "../../../../runtime/layout/shape.js";
import { type Lines, plus } from "../../common/code.js";
import type { Skip, SkippedField, Skipper } from "../../common/readings.js";
import { loop, NO_PATH, within } from "../error-paths.js";
import type { Place } from "../integers.js";
import { TAIL } from "../names.js";
import { splitIntoMethods } from "../parts.js";
import { isNull } from "../presence.js";
import { block, caseLabel, quote } from "../syntax.js";
import { armPlace, switchOnTag } from "../union.js";
import {
  elementPlace,
  findElements,
  placeArguments,
  placeParameters,
  presentValue,
} from "../values.js";
import type { ReaderContext } from "./context.js";

const PARAMETERS = placeParameters(true);

function skipValue(context: ReaderContext, skip: Skip, place: Place): string {
  const { wire } = context;
  const { at, path, noun } = place;
  const call = (callee: string, where: string): string =>
    `${callee}(${placeArguments(skip.from, where)});`;
  const method = (body: Lines): string =>
    call(context.addMethod("void", "skip", noun, PARAMETERS, body), at);
  switch (skip.kind) {
    case "content":
      return `${wire.call("follow", "buffer", at, TAIL, wire.call("pointerLength", "buffer", at), path)};`;
    case "optional":
      return method([
        `if (${isNull(wire, skip.from, path)}) return;`,
        skipValue(context, skip.value, presentValue(skip.from, place)),
      ]);
    case "elements": {
      const { from, element } = skip;
      const each = element && skipValue(context, element, elementPlace(from, place));
      return method([
        ...findElements(wire, from, path),
        ...(each ? loop(wire, path, each, from.element) : []),
      ]);
    }
    case "nested": {
      const callee = `${context.use(skip.skipper)}.skip`;
      return path === NO_PATH ? call(callee, at) : method(within(wire, path, [call(callee, "at")]));
    }
  }
}

/** Returns the statement that passes over a field of `owner`. */
export function skipField(context: ReaderContext, owner: RootShape, field: SkippedField): string {
  const { name, offset } = field.source;
  const place = { at: plus("at", offset), path: quote(`${owner.name}.${name}`), noun: name };
  return skipValue(context, field.skip, place);
}

/** Returns the method `skip` of a record or a union that lies within a removed field. */
export function skipMethod(context: ReaderContext, skipper: Skipper): Lines {
  const { from } = skipper;
  const head = `static void skip(${PARAMETERS})`;
  if (skipper.kind === "record") {
    const statements = skipper.fields.map((field) => [skipField(context, from, field)]);
    return block(head, splitIntoMethods(context, "skip", PARAMETERS, statements));
  }
  const cases = skipper.arms.map(({ source, skip }) => {
    const place = armPlace(from.name, skipper.from, source);
    return `${caseLabel(source.number)} -> ${skip ? skipValue(context, skip, place) : "{}"}`;
  });
  return block(head, switchOnTag(context.wire, from.name, skipper.from, cases, false));
}
