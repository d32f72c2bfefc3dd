import type { IToken } from "chevrotain";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { Span } from "../diagnostics/source.js";
import { CharacterLiteral, isClosedString, StringLiteral, Word } from "./tokens.js";
import type { Value } from "./tree.js";

const LONGEST_NUMBER = 400;
const INTEGER = /^-?(\d+(_\d+)*|0x[\da-f]+(_[\da-f]+)*|0b[01]+(_[01]+)*)$/i;
const FRACTION = /^-?\d+(_\d+)*(\.\d+(_\d+)*)?(e[+-]?\d+)?$/i;

export function valueOf({ tokenType, image }: IToken, span: Span, reporter: Reporter): Value {
  if (tokenType === Word) return { kind: "name", text: image, span };
  if (tokenType === StringLiteral) {
    const text = unescape(image);
    if (text !== undefined) return { kind: "string", text, span };
    const closed = isClosedString(image);
    reporter.report(span, closed ? problems.badString() : problems.unclosed("string", '"'));
  } else if (tokenType === CharacterLiteral) {
    const inner = image.slice(1, -1);
    const character = inner === "\\'" ? "'" : inner === '"' ? inner : unescape(`"${inner}"`);
    const code = character?.length === 1 ? character.charCodeAt(0) : 128;
    if (code < 128) return { kind: "integer", integer: BigInt(code), text: `${code}`, span };
    reporter.report(span, problems.badCharacter());
  } else {
    const text = image.replaceAll("_", "");
    if (image.length <= LONGEST_NUMBER && INTEGER.test(image)) {
      const integer = text.startsWith("-") ? -BigInt(text.slice(1)) : BigInt(text);
      return { kind: "integer", integer, text, span };
    }
    if (image.length <= LONGEST_NUMBER && FRACTION.test(image))
      return { kind: "fraction", text, span };
    reporter.report(span, problems.badNumber(image));
  }
  return { kind: "invalid", text: image, span };
}

function unescape(quoted: string): string | undefined {
  try {
    return JSON.parse(quoted) as string;
  } catch {
    return undefined;
  }
}
