import { createToken, type IToken, Lexer, type TokenType } from "chevrotain";

const punctuation = (name: string, text: string): TokenType =>
  createToken({ name, pattern: text, label: `\`${text}\`` });

export const Word = createToken({ name: "Word", pattern: /[A-Za-z_]\w*/, label: "a name" });
// The literals match more than is valid, so that a bad one gets one message that says why.
export const NumberLiteral = createToken({
  name: "NumberLiteral",
  pattern: /-?\d\w*(?:\.\d\w*)?(?:[+-]\d+)?/,
  label: "a number",
});
export const CharacterLiteral = createToken({
  name: "CharacterLiteral",
  pattern: /'(?:\\'|[^'\n])[^'\n]*'/,
  label: "a character",
});
export const StringLiteral = createToken({
  name: "StringLiteral",
  pattern: (text, start) => {
    if (text[start] !== '"') return null;
    let end = start + 1;
    while (end < text.length && text[end] !== '"' && text[end] !== "\n") {
      end += text[end] === "\\" && text[end + 1] !== "\n" ? 2 : 1;
    }
    return [text.slice(start, text[end] === '"' ? end + 1 : end)];
  },
  line_breaks: false,
  label: "a string",
});
export const OpenBrace = punctuation("OpenBrace", "{");
export const CloseBrace = punctuation("CloseBrace", "}");
export const OpenBracket = punctuation("OpenBracket", "[");
export const CloseBracket = punctuation("CloseBracket", "]");
export const OpenParen = punctuation("OpenParen", "(");
export const CloseParen = punctuation("CloseParen", ")");
export const Colon = punctuation("Colon", ":");
export const Semicolon = punctuation("Semicolon", ";");
export const Comma = punctuation("Comma", ",");
export const Equals = punctuation("Equals", "=");
export const Question = punctuation("Question", "?");
export const At = punctuation("At", "@");
export const UpTo = punctuation("UpTo", "..");
export const Arrow = punctuation("Arrow", "->");

const Space = createToken({
  name: "Space",
  pattern: /[\s\u200b]+/,
  group: Lexer.SKIPPED,
});
const Comment = createToken({
  name: "Comment",
  pattern: (text, start) => {
    const closer = text.startsWith("//", start) ? "\n" : text.startsWith("/*", start) && "*/";
    if (!closer) return null;
    const end = text.indexOf(closer, start + 2);
    return [text.slice(start, end < 0 ? undefined : end + closer.trim().length)];
  },
  line_breaks: true,
  group: "comments",
});
/** Matches any other character, so that the parser reports it in its context. */
export const Stray = createToken({ name: "Stray", pattern: /[\u0080-\uffff]+|[\s\S]/ });

export const vocabulary: TokenType[] = [
  ...[Space, Word, Colon, Semicolon, Comma, OpenBrace, CloseBrace, OpenBracket, CloseBracket],
  ...[OpenParen, CloseParen, Equals, Question, At, UpTo, Arrow, NumberLiteral, CharacterLiteral],
  ...[StringLiteral, Comment, Stray],
];

const lexer = new Lexer(vocabulary, { positionTracking: "onlyOffset", safeMode: true });

export function tokenize(text: string): { tokens: IToken[]; comments: IToken[] } {
  const { tokens, groups } = lexer.tokenize(text);
  return { tokens, comments: groups.comments ?? [] };
}

export function isClosedString(image: string): boolean {
  return image.length > 1 && image.endsWith('"');
}

export function endOf(token: IToken): number {
  return token.startOffset + token.image.length;
}
