// This module spells pieces of Java's syntax. The output is ASCII, so it compiles under any default
// encoding.
import { asAscii, type Lines, printLines, spaced } from "../common/code.js";
import { JDK_IMPORTS, simpleName } from "./names.js";

export function block(head: string, body: Lines): Lines {
  return [`${head} {`, body, "}"];
}

export function override(head: string, body: Lines): Lines {
  return ["@Override", ...block(`public ${head}`, body)];
}

/** JSON spells line ends, quotes and backslashes as Java does, and never as Unicode escapes. */
export function quote(text: string): string {
  return asAscii(JSON.stringify(text));
}

export function integerLiteral(value: number | bigint): string {
  if (value >= 2n ** 63n) return `0x${value.toString(16)}L`;
  return value >= -(2 ** 31) && value < 2 ** 31 ? `${value}` : `${value}L`;
}

/** Java cannot switch on a long, so a `u32` goes by its bits. */
export function switchHead(type: "int" | "long", variable: string): string {
  return `return switch (${type === "long" ? "(int) " : ""}${variable}) {`;
}

/** Spells a label for the switch that `switchHead` opens. */
export function caseLabel(number: number): string {
  return `case ${number < 2 ** 31 ? number : `0x${number.toString(16)}`}`;
}

/** Entities keep the text from being a Unicode escape, a tag, HTML or the end of the comment. */
export function escapeDoc(line: string): string {
  return line.replace(/[^ -~]|[\\@<>&]|(?<=\*)\/|^\//gu, (found) => `&#${found.codePointAt(0)};`);
}

export function printFile(
  banner: string,
  packageName: string | undefined,
  body: Lines,
  supportImports: readonly string[] = [],
): string {
  const code = printLines(body, "    ");
  const words = new Set(code.replace(/^ *\/?\*.*|"(?:\\.|[^"\\\n])*"/gm, "").match(/\w+/g));
  const imports = [...JDK_IMPORTS].filter((name) => words.has(simpleName(name)));
  const head = spaced([
    [`// ${asAscii(banner)}`],
    packageName === undefined ? [] : [`package ${packageName};`],
    [...new Set([...supportImports, ...imports])].sort().map((name) => `import ${name};`),
  ]);
  return `${printLines(head, "")}\n${code}`;
}

/** Spells a `return` of the operands, one a line. */
export function returnChain(operator: string, operands: readonly string[]): Lines {
  return `return ${operands.join(`\n        ${operator} `)};`.split("\n");
}
