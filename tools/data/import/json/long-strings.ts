// lossless-json builds a string by adding one character at a time, which takes some 30 bytes for
// each. Long strings are therefore lifted out of the text, and read by the engine's own parser.
import { randomUUID } from "node:crypto";

const BACKSLASH = 0x5c;
/** A stand-in is this mark, which no input can foresee, and a string's number. */
const MARK = randomUUID();
/** A literal of this length has room for its stand-in. */
const SHORTEST_LIFTED = MARK.length + 12;
const COLON_NEXT = /\s*:/y;

interface LiftedText {
  /** The text with stand-ins. Everything else keeps its position, for the parser's errors. */
  readonly rest: string;
  /** A reviver that puts the strings back, if any were lifted. */
  readonly restore: ((key: string, value: unknown) => unknown) | undefined;
}

/** Replaces the long string values of JSON text. Keys stay, and so does whatever is not valid. */
export function liftLongStrings(text: string): LiftedText {
  const strings: string[] = [];
  const pieces: string[] = [];
  let copied = 0;
  for (let start = text.indexOf('"'), end; start >= 0; start = text.indexOf('"', end)) {
    COLON_NEXT.lastIndex = end = literalEnd(text, start);
    if (end - start < SHORTEST_LIFTED || COLON_NEXT.test(text)) continue;
    const value = parseLiteral(text.slice(start, end));
    if (value === undefined) break;
    const standIn = `"${MARK}${strings.push(value) - 1}"`;
    pieces.push(text.slice(copied, start), standIn.padEnd(end - start));
    copied = end;
  }
  if (strings.length === 0) return { rest: text, restore: undefined };
  return {
    rest: [...pieces, text.slice(copied)].join(""),
    restore: (_, value) =>
      typeof value === "string" && value.startsWith(MARK)
        ? strings[Number(value.slice(MARK.length))]
        : value,
  };
}

/** Gives the position after the closing quote, or the text's length if there is none. */
function literalEnd(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  return text.length;
}

function parseLiteral(literal: string): string | undefined {
  try {
    return JSON.parse(literal) as string;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
