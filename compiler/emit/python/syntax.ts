// Python's surface: docstrings, comments and long lines.
import type { Lines } from "../common/code.js";

const LINE_WIDTH = 100;
const INDENT_WIDTH = 4;

export function docstring(lines: readonly string[]): Lines {
  const [first, ...rest] = lines.map((line) => line.replace(/[\\"]/g, "\\$&").trimEnd());
  if (first === undefined) return [];
  return rest.length === 0 ? [`"""${first}"""`] : [`"""${first}`, ...rest, '"""'];
}

/** Sphinx's form, which no text can turn into a `# type:` comment. */
export function comments(lines: readonly string[]): string[] {
  return lines.map((line) => `#: ${line}`.trimEnd());
}

/**
 * Breaks a long line, which stands `depth` levels deep, inside its widest brackets.
 * The strings in `code` hold no commas and no unbalanced brackets.
 */
export function wrap(code: string, depth: number): Lines {
  const fits = depth * INDENT_WIDTH + code.length <= LINE_WIDTH;
  const cuts = fits || depth * INDENT_WIDTH > LINE_WIDTH / 2 ? [] : widestBrackets(code);
  if (cuts.length === 0) return [code];
  const parts = cuts.slice(1).map((end, i) => code.slice(cuts[i]! + 1, end).trim());
  // A comma after the only part could make a tuple of it.
  const comma = parts.length > 1 ? "," : "";
  return [
    code.slice(0, cuts[0]! + 1),
    parts.flatMap((part) => wrap(part + comma, depth + 1)),
    code.slice(cuts.at(-1)),
  ];
}

/** The places of the opening bracket, of the commas that belong to it, and of the closing one. */
function widestBrackets(code: string): number[] {
  let widest: number[] = [];
  let widestSpan = LINE_WIDTH / 4;
  let cuts: number[] = [];
  let level = 0;
  for (const { 0: mark, index } of code.matchAll(/[()[\]{}]|, /g)) {
    if (mark === ", ") {
      if (level === 1) cuts.push(index);
    } else if ("([{".includes(mark)) {
      if (level++ === 0) cuts = [index];
    } else if (--level === 0 && index - cuts[0]! > widestSpan) {
      widest = [...cuts, index];
      widestSpan = index - cuts[0]!;
    }
  }
  return widest;
}
