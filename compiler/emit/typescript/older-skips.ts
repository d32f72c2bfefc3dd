// Statements that pass over the content of a removed field, and check each of its pointers.
import type { FunctionDeclarationStructure } from "ts-morph";
import { armOffset, presenceSize, sizeOf } from "../../../runtime/layout/shape.js";
import type { Skip, Skipper } from "../common/readings.js";
import {
  advance,
  at,
  type Context,
  type Cursor,
  functionOf,
  quote,
  type Site,
  START,
  TAIL,
  tailParameter,
  VIEW_AND_AT,
} from "./context.js";
import { findElements } from "./read.js";
import { elementAt, elementSite, loop } from "./sequences.js";
import { switchOnTag } from "./union.js";

const skipFunction = (name: string, statements: string[]): FunctionDeclarationStructure =>
  functionOf(name, [...VIEW_AND_AT, ...tailParameter(true)], "void", statements);

export function passOver(skip: Skip, cursor: Cursor, site: Site, context: Context): string {
  const place = `${cursor.view}, ${at(cursor)}`;
  const path = quote(site.path);
  switch (skip.kind) {
    case "content":
      return `${TAIL}.follow(${place}, ${path});`;
    case "optional": {
      const value = passOver(skip.value, advance(cursor, presenceSize(skip.from)), site, context);
      // Only a number can have `@null`, so an optional with a pointer has a presence byte.
      return `if ($.isPresent(${place}, ${path})) ${value}`;
    }
    case "elements": {
      const { from, element } = skip;
      if (!element) return `${TAIL}.followList(${place}, ${8 * sizeOf(from.element)}, ${path});`;
      const length = from.kind === "array" ? `${from.length}` : "count";
      const helper = context.helper(`skip$${site.name}`, (name) => {
        const each = passOver(element, elementAt(from, "i"), elementSite(site), context);
        return skipFunction(name, [findElements(from, site), ...loop(length, each, site, false)]);
      });
      return `${helper}(${place}, ${TAIL});`;
    }
    case "nested": {
      const { skipper } = skip;
      const helper = context.helper(`skip$${skipper.id}`, (name) =>
        skipFunction(name, skipperStatements(skipper, context)),
      );
      return `${helper}(${place}, ${TAIL});`;
    }
  }
}

function skipperStatements(skipper: Skipper, context: Context): string[] {
  const siteOf = (part: string, label = part): Site => ({
    path: `${skipper.from.name}.${label}`,
    name: `${skipper.id}$${part}`,
  });
  if (skipper.kind === "record")
    return skipper.fields.map(({ source, skip }) =>
      passOver(skip, advance(START, source.offset), siteOf(source.name), context),
    );
  const value = advance(START, armOffset(skipper.from));
  const cases = skipper.arms.map(({ source, skip }) => {
    const statement = skip ? passOver(skip, value, siteOf(source.name, "value"), context) : "";
    return `case ${source.number}: ${statement} return;`;
  });
  return switchOnTag(skipper.from, cases);
}
