import { type Problem, problems } from "./catalogue.js";
import type { Span } from "./source.js";

/** An error or a warning about a span of a file. Lines and columns count from 1. */
export interface Diagnostic {
  /** An error fails a run. A warning does so only under `strict`. */
  readonly severity: "error" | "warning";
  /** A code such as `FX202`, which keeps its meaning in every release. */
  readonly code: string;
  /** What is wrong. */
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  /** The file, from the working folder unless its absolute path is shorter. */
  readonly path: string;
  /** The line where the span starts. */
  readonly line: number;
  /** The column where the span starts. */
  readonly column: number;
  /** The line where the span ends. */
  readonly endLine: number;
  /** The column just past the span. */
  readonly endColumn: number;
  /** The source line, cut to about 120 characters, then a line of carets. Empty for a whole file. */
  readonly excerpt: string;
}

const MAX_DIAGNOSTICS = 200;
const EXCERPT_WIDTH = 120;

export class Reporter {
  readonly #found: Diagnostic[] = [];
  #errorCount = 0;
  #cutOff: Diagnostic | undefined;

  get errorCount(): number {
    return this.#errorCount;
  }

  /** With `strict`, a warning fails a run as an error does. */
  hasFailed(strict = false): boolean {
    return (strict ? this.#found.length : this.#errorCount) > 0;
  }

  get isFull(): boolean {
    return this.#errorCount > MAX_DIAGNOSTICS;
  }

  /** Gives undefined, which is also how a pass says that it has no result. */
  report(span: Span, problem: Problem): undefined {
    if (!problem.warning) this.#errorCount++;
    if (!this.isFull) this.#found.push(diagnosticAt(span, problem));
    else if (this.#errorCount === MAX_DIAGNOSTICS + 1 && !problem.warning) {
      this.#cutOff = diagnosticAt(span, problems.tooManyErrors(MAX_DIAGNOSTICS));
    }
  }

  /** Gives all that was reported, in the order of the files' text. */
  diagnostics(): Diagnostic[] {
    const sorted = this.#found.toSorted(
      (a, b) => a.path.localeCompare(b.path, "en") || a.line - b.line || a.column - b.column,
    );
    return this.#cutOff ? [...sorted, this.#cutOff] : sorted;
  }
}

function diagnosticAt(span: Span, { code, message, hint, warning }: Problem): Diagnostic {
  const { source } = span;
  const start = source.position(span.start);
  const end = source.position(span.end);
  return {
    severity: warning ? "warning" : "error",
    code,
    message: shortened(message),
    ...(hint !== undefined && { hint: shortened(hint) }),
    path: source.path,
    ...start,
    endLine: end.line,
    endColumn: end.column,
    excerpt:
      source.text && excerpt(source.line(start.line), start.column - 1, span.end - span.start),
  };
}

/** A name or a literal can be megabytes long. */
function shortened(text: string): string {
  const cut = (line: string): string =>
    line.length < 400 ? line : `${line.slice(0, 240)}…${line.slice(-120)}`;
  return text.split("\n").map(cut).join("\n");
}

function excerpt(line: string, start: number, length: number): string {
  const from = line.length > EXCERPT_WIDTH ? Math.max(0, start - EXCERPT_WIDTH / 2) : 0;
  const to = Math.min(line.length, from + EXCERPT_WIDTH);
  const lead = from > 0 ? "…" : "";
  const shown = lead + line.slice(from, to).replaceAll("\t", " ") + (to < line.length ? "…" : "");
  const carets = "^".repeat(Math.max(1, Math.min(length, to - start)));
  return `${shown}\n${" ".repeat(lead.length + start - from)}${carets}`;
}
