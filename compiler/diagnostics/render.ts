import type { Diagnostic } from "./reporter.js";

export type Paint = (style: "red" | "yellow" | "cyan" | "bold", text: string) => string;

/** Control characters from a user's file must not reach a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, "\uFFFD");
}

function renderDiagnostic(diagnostic: Diagnostic, paint: Paint = (_, text) => text): string {
  const { path, line, column, severity, code, message, hint, excerpt } = diagnostic;
  const colour = severity === "error" ? "red" : "yellow";
  const place = paint("bold", printable(`${path}:${line}:${column}:`));
  const lines = [`${place} ${paint(colour, `${severity} ${code}:`)} ${printable(message)}`];
  if (excerpt) {
    const [source = "", carets = ""] = printable(excerpt).split("\n");
    const gutter = ` ${line}`.padStart(4);
    lines.push(`${gutter} | ${source}`, `${" ".repeat(gutter.length)} | ${paint(colour, carets)}`);
  }
  if (hint) lines.push(`  ${paint("cyan", "hint:")} ${printable(hint)}`);
  return lines.join("\n");
}

export function renderDiagnostics(diagnostics: readonly Diagnostic[], paint?: Paint): string {
  return diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, paint)).join("\n\n");
}
