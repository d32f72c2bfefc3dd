// Turns a default into its stored form. Whether the field can hold it is the runtime's rule.
import { fineTimeText, parseFineTime } from "../../runtime/buffer/calendar.js";
import { isFixrecError, reasonOf } from "../../runtime/errors.js";
import { textPlacesOf } from "../../runtime/layout/counts.js";
import { checkDefault, takesLiteral } from "../../runtime/layout/defaults.js";
import type { Literal, TimestampType } from "../../runtime/layout/layout.js";
import { FLOATS } from "../../runtime/layout/scalars.js";
import { innermost, isBigInteger, isText, type Shape, spell } from "../../runtime/layout/shape.js";
import { problems } from "../diagnostics/catalogue.js";
import { didYouMean } from "../diagnostics/suggest.js";
import type { Value } from "../syntax/tree.js";
import { evaluate } from "./constants.js";
import type { Scope } from "./model.js";

export function checkFieldDefault(value: Value, type: Shape, scope: Scope): Literal | undefined {
  const { reporter } = scope;
  if (reporter.isFull) return undefined;
  const scalar = innermost(type);
  const isNull = value.kind === "name" && value.text === "null" && scalar.kind !== "enum";
  if (!takesLiteral(type) || isNull) {
    return reporter.report(value.span, problems.needlessDefault(spell(type)));
  }
  const literal = literalOf(value, scalar, scope);
  if (literal === undefined) return undefined;
  try {
    return checkDefault(type, literal, "");
  } catch (error) {
    if (!isFixrecError(error)) throw error;
    const members = scalar.kind === "enum" ? scalar.definition.members : [];
    const hint = didYouMean(
      value.text,
      members.map(({ name }) => name),
    );
    return reporter.report(value.span, problems.badDefault(reasonOf(error), hint));
  }
}

function literalOf(value: Value, scalar: Shape, scope: Scope): Literal | undefined {
  const refuse = (reason: string, hint?: string): undefined =>
    scope.reporter.report(value.span, problems.badDefault(reason, hint));
  const { kind, text } = value;
  if (kind === "invalid") return undefined;
  if (kind === "string") {
    if (scalar.kind === "integer" || scalar.kind === "float") return refuse("expected a number");
    if (scalar.kind === "uuid" || scalar.kind === "bytes" || scalar.kind === "tailBytes")
      return text.toLowerCase();
    if (scalar.kind !== "timestamp") return text;
    return (
      isoTime(text, scalar) ?? refuse('expected a time in UTC, such as "2024-03-25T14:30:00Z"')
    );
  }
  if (kind === "name") {
    if (scalar.kind === "enum") {
      const { members } = scalar.definition;
      const isConstant = scope.names.get(text)?.node.kind === "constant";
      if (!isConstant || members.some(({ name }) => name === text)) return text;
    }
    if (text === "true" || text === "false") return text === "true";
    if (isText(scalar) && !scope.names.has(text)) {
      const longer =
        scalar.kind === "string" && text.length > scalar.size
          ? `, and make the type \`string(${text.length})\``
          : "";
      return refuse("expected a string", `Write \`"${text}"\`${longer}.`);
    }
    if (scalar.kind === "bool" || scalar.kind === "bit") {
      return refuse("expected `true` or `false`");
    }
  }
  const digits =
    kind === "fraction" || text === "-0" ? text : evaluate(value, "a default", scope)?.toString();
  if (digits === undefined) return undefined;
  if (scalar.kind === "decimal") return digits;
  if (scalar.kind === "float") {
    const held = FLOATS[scalar.bits].round(Number(digits));
    if (!spellsExactly(digits, held)) return refuse(`${spell(scalar)} would make it ${held}`);
    return Object.is(held, -0) ? "-0" : Number(digits);
  }
  if (kind === "fraction" && scalar.kind === "integer") return refuse("expected an integer");
  const isBigint = scalar.kind === "integer" && isBigInteger(scalar);
  return isBigint ? `${BigInt(digits)}` : Number(digits) + 0;
}

/** True if `held`, printed to as many digits as `text` has, is `text`. So an `f32` holds 0.1. */
export function spellsExactly(text: string, held: number): boolean {
  const significant = (number: string): string => number.replace(/e.*|\D/gi, "").replace(/^0+/, "");
  // An integer's trailing zeros are digits too: 16777217 is not 16777200.
  const written = /[.e]/i.test(text) ? significant(text).replace(/0+$/, "") : significant(text);
  // JavaScript ends a large number in zeros, and messages and printed schemas spell it so.
  if (written === "" || text === String(held)) return true;
  if (!Number.isFinite(held) || written.length > 100) return false;
  return significant(held.toPrecision(written.length)) === written;
}

/** Gives a time as a layout has it: with all the places of its unit, and at least three. */
function isoTime(text: string, type: TimestampType): string | undefined {
  const places = textPlacesOf(type);
  const count = parseFineTime(text, places);
  return count === undefined ? undefined : fineTimeText(count, places);
}
