import type { Position, Range } from "vscode-languageserver";
import type { Source, Span } from "../../compiler/internal/basics.js";

export function positionAt(source: Source, offset: number): Position {
  const { line, column } = source.position(offset);
  return { line: line - 1, character: column - 1 };
}

/** A position past the end of a line or of the text means that end. */
export function offsetAt(source: Source, { line, character }: Position): number {
  const column = Math.min(character, source.line(line + 1).length) + 1;
  return Math.min(source.offset(line + 1, column), source.text.length);
}

export function rangeOf({ source, start, end }: Span): Range {
  return { start: positionAt(source, start), end: positionAt(source, end) };
}

/** A cursor just after the last character counts too. */
export function touches({ start, end }: Span, offset: number): boolean {
  return offset >= start && offset <= end;
}
