// This module writes the method that reads an older record, union or enum as today's.
import { rootHasTail } from "../../../../runtime/layout/shape.js";
import { type Lines, plus } from "../../common/code.js";
import type {
  EnumReader,
  KeptField,
  RecordReader,
  RootReader,
  UnionReader,
} from "../../common/readings.js";
import { memberNumber } from "../bit-fields.js";
import { memberLookup } from "../enum.js";
import { className, languageInside, partName } from "../names.js";
import { splitIntoMethods } from "../parts.js";
import { block, caseLabel, quote } from "../syntax.js";
import { armPlace, switchOnTag } from "../union.js";
import { placeParameters } from "../values.js";
import type { ReaderContext } from "./context.js";
import { convertNumber, readOlder } from "./readings.js";
import { skipField } from "./skips.js";

/** Returns a reader's method, which has the name and the parameters of the one in today's class. */
export function readerMethod(context: ReaderContext, reader: RootReader | EnumReader): Lines {
  if (reader.kind === "enum") return enumMethod(context, reader);
  return reader.kind === "record" ? recordMethod(context, reader) : unionMethod(context, reader);
}

/** The target is always a new object, so the fields that were added hold their defaults already. */
function recordMethod(context: ReaderContext, { from, to, steps }: RecordReader): Lines {
  const type = className(to);
  const language = languageInside(to);
  function readField({ source, target, reading }: KeptField): string {
    const field = `target.${partName(to, target, language)}`;
    const path = quote(`${to.name}.${target.name}`);
    const place = { at: plus("at", source.offset), path, noun: target.name };
    const value = source.bits
      ? convertNumber(context, reading, memberNumber(context.wire, source), path)
      : readOlder(context, reading, place, field);
    return `${field} = ${value};`;
  }
  const parameters = `${placeParameters(rootHasTail(from))}, ${type} target`;
  const statements = steps.map((step) => [
    "skip" in step ? skipField(context, to, step) : readField(step),
  ]);
  return block(`static ${type} read(${parameters})`, [
    ...splitIntoMethods(context, "read", parameters, statements),
    "return target;",
  ]);
}

function unionMethod(context: ReaderContext, { from, to, arms }: UnionReader): Lines {
  const type = className(to);
  const language = languageInside(to);
  const cases = arms.map(({ source, target, reading }) => {
    const value = reading && readOlder(context, reading, armPlace(to.name, from, target), "null");
    const arm = `${type}.${partName(to, target, language)}`;
    return `${caseLabel(source.number)} -> new ${arm}(${value ?? ""});`;
  });
  return block(
    `static ${type} read(${placeParameters(rootHasTail(from))})`,
    switchOnTag(context.wire, to.name, from, cases),
  );
}

function enumMethod({ wire }: ReaderContext, { from, to, members }: EnumReader): Lines {
  const type = className(to);
  const language = languageInside(to);
  const results = members.map(({ target }) => `${type}.${partName(to, target, language)}`);
  const stored = { ...from, members: members.map(({ source }) => source) };
  return memberLookup(wire, stored, type, results);
}
