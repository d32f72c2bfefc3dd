import { EOF, type IParserErrorMessageProvider, type IToken, tokenLabel } from "chevrotain";
import type { Problem } from "../diagnostics/catalogue.js";
import type { Span } from "../diagnostics/source.js";
import { Stray } from "./tokens.js";

/** Leaves the member or declaration that is being parsed. */
export class SyntaxFault extends Error {
  readonly span: Span;
  readonly problem: Problem;

  constructor(span: Span, problem: Problem) {
    super(problem.message);
    this.span = span;
    this.problem = problem;
  }
}

/** Each of chevrotain's messages is just what was expected. The catalogue makes the sentence. */
export const errorMessages: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? "",
  buildEarlyExitMessage: ({ customUserDescription }) => customUserDescription ?? "",
  buildNotAllInputParsedMessage: () => "the end of the file",
};

export function describeToken({ tokenType, image }: IToken): string {
  if (tokenType === EOF) return "the end of the file";
  if (tokenType === Stray && /^[\p{C}\p{M}]/u.test(image)) {
    return `the character U+${image.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  }
  return `\`${image.length > 40 ? `${image.slice(0, 40)}…` : image}\``;
}
