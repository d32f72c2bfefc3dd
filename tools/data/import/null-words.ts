// This module knows the words that other programs write for null.
import { describe, type Shape } from "../../../runtime/internal/values.js";
import { looseName } from "./names.js";

/** R and SQL clients write these for null. */
export const NULL_WORDS = ["NA", "NULL", "N/A", "0000-00-00", "0000-00-00 00:00:00"];
const ZERO_DATE = /^0000-00-00(?:[ T]00:00:00(?:\.0+)?)?$/;

/** MySQL writes this for a date that it does not have. */
export function isZeroDate(text: string): boolean {
  return text.startsWith("0000-") && ZERO_DATE.test(text);
}

/** Whether the text is a null word that cannot also be a value of `type`, which is no string. */
export function isNullWordFor(type: Shape, text: string): boolean {
  if (!NULL_WORDS.includes(text) && !isZeroDate(text)) return false;
  if (type.kind !== "enum") return true;
  return !type.definition.members.some(({ name }) => looseName(name) === looseName(text));
}

/** The advice for text that an optional field has refused. Text with digits is likelier a slip. */
export function nullAdvice(text: string): string {
  return /[1-9]/.test(text) ? "" : `; if that means no value, give --null ${describe(text)}`;
}
