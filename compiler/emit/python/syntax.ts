// This module writes Python's docstrings, comments and bytes, and breaks long lines.
import type { Lines } from "../common/code.js";

const LINE_WIDTH = 100;
const INDENT_WIDTH = 4;

export function docstring(lines: readonly string[]): Lines {
  const [first, ...rest] = lines.map((line) => line.replace(/[\\"]/g, "\\$&").trimEnd());
  if (first === undefined) return [];
  return rest.length === 0 ? [`"""${first}"""`] : [`"""${first}`, ...rest, '"""'];
}

/** Writes comments in Sphinx's form, which no text can turn into a `# type:` comment. */
export function comments(lines: readonly string[]): string[] {
  return lines.map((line) => `#: ${line}`.trimEnd());
}

/** Spells bytes that are given in hex. Each is escaped, since `wrap` would take some for syntax. */
export function bytesLiteral(hex: string): string {
  return `b"${hex.replace(/../g, "\\x$&")}"`;
}

/** Spells text in ASCII. Whatever `wrap` would take for syntax is escaped too. */
export function textLiteral(text: string): string {
  const escaped = text.replace(/[^ -~]|["\\,()[\]{}]| (?=(?:if|else|\+|\|) )/gu, (character) => {
    const code = character.codePointAt(0)!;
    const [letter, digits] = code < 0x100 ? ["x", 2] : code < 0x10000 ? ["u", 4] : ["U", 8];
    return `\\${letter}${code.toString(16).padStart(digits, "0")}`;
  });
  return `"${escaped}"`;
}

/**
 * Breaks a long line, which stands `depth` levels deep, inside its widest brackets.
 * The strings in `code` hold no commas and no unbalanced brackets.
 */
export function wrap(code: string, depth: number): Lines {
  const brackets = needsBreak(code, depth) ? widestBrackets(code) : undefined;
  if (!brackets) return [code];
  const [open, close] = brackets;
  const parts = splitOutside(code.slice(open + 1, close), /, /g);
  // A comma after the only part could make a tuple of it.
  const comma = parts.length > 1 ? "," : "";
  const inner = parts.flatMap((part) => wrapInBrackets(part + comma, depth + 1));
  return [code.slice(0, open + 1), inner, code.slice(close)];
}

/** Inside brackets, a line may also break before an operator. */
function wrapInBrackets(code: string, depth: number): Lines {
  if (!needsBreak(code, depth)) return [code];
  return splitOutside(code, / (?=(?:if|else|\+|\|) )/g).flatMap((part) => wrap(part, depth));
}

/** Python limits how deep lines are indented, and past half the width breaking gains nothing. */
function needsBreak(code: string, depth: number): boolean {
  const indent = depth * INDENT_WIDTH;
  return indent + code.length > LINE_WIDTH && indent <= LINE_WIDTH / 2;
}

/** Finds each outermost pair of brackets. */
function outerBrackets(code: string): [open: number, close: number][] {
  const pairs: [number, number][] = [];
  const opened: number[] = [];
  for (const { 0: mark, index } of code.matchAll(/[()[\]{}]/g)) {
    if ("([{".includes(mark)) opened.push(index);
    else if (opened.length > 1) opened.pop();
    else pairs.push([opened.pop()!, index]);
  }
  return pairs;
}

function widestBrackets(code: string): [open: number, close: number] | undefined {
  return outerBrackets(code).sort(([a, b], [c, d]) => d - c - (b - a))[0];
}

function splitOutside(code: string, separator: RegExp): string[] {
  const pairs = outerBrackets(code);
  const parts = [];
  let start = 0;
  let next = 0;
  for (const { 0: found, index } of code.matchAll(separator)) {
    while (next < pairs.length && pairs[next]![1] < index) next++;
    if (next < pairs.length && pairs[next]![0] < index) continue;
    parts.push(code.slice(start, index));
    start = index + found.length;
  }
  return [...parts, code.slice(start)];
}
