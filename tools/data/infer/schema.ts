// Writes what was found as a schema. Text from the input reaches it only as a checked name, or
// on one line in a comment.
import { clipped } from "../../report/wording.js";
import type { FoundField, FoundType } from "./findings.js";
import { TypeNames } from "./names.js";

const MAX_HEADING_LENGTH = 80;
/** Control characters could end the comment, or hide what follows it. */
const UNSAFE_IN_COMMENT = /[\p{C}\p{Zl}\p{Zp}]/gu;

export interface Draft {
  readonly text: string;
  readonly rootName: string;
}

/** The root record is named after `title`. The text has still to be formatted. */
export function draftSchema(title: string, rootFields: readonly FoundField[]): Draft {
  const typeNames = new TypeNames(rootFields.flatMap(namesWithin));
  const declarations: string[] = [];

  function declareRecord(name: string, fields: readonly FoundField[]): void {
    const lines = fields.map(({ name, heading, type }) => {
      const spelling = spell(type, name);
      const attribute = /^\[*string\(\d/.test(spelling) ? " @strict" : "";
      return `${name}: ${spelling}${attribute};${comment(heading.trim(), name)}`;
    });
    declarations.push(`record ${name} {\n${lines.join("\n")}\n}`);
  }

  function spell(type: FoundType, fieldName: string): string {
    const mark = type.isOptional ? "?" : "";
    if (type.kind === "builtIn") return type.spelling + mark;
    if (type.kind === "list") return `[${spell(type.element, fieldName)}; ..]${mark}`;
    const name = typeNames.claim(fieldName);
    if (type.kind === "record") declareRecord(name, type.fields);
    else declarations.push(`enum ${name} : u8 {\n${type.members.join(",\n")}\n}`);
    return name + mark;
  }

  const rootName = typeNames.claim(title);
  declareRecord(rootName, rootFields);
  return { text: `${declarations.join("\n\n")}\n`, rootName };
}

function namesWithin({ name, type }: FoundField): string[] {
  while (type.kind === "list") type = type.element;
  return [name, ...(type.kind === "record" ? type.fields.flatMap(namesWithin) : [])];
}

/** Keeps a heading beside a name that does not show it. */
function comment(heading: string, name: string): string {
  if (heading === "" || heading === name) return "";
  return ` // ${clipped(heading, MAX_HEADING_LENGTH).replace(UNSAFE_IN_COMMENT, " ")}`;
}
