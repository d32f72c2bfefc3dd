/** `Lines` are lines of code. A nested array is one level deeper, and `false` is no line. */
export type Lines = readonly (string | false | undefined | Lines)[];

export function printLines(lines: Lines, indent: string): string {
  const printed: string[] = [];
  function add(items: Lines, prefix: string): void {
    for (const item of items) {
      if (typeof item === "object") add(item, prefix + indent);
      else if (typeof item === "string") printed.push(item && prefix + item);
    }
  }
  add(lines, "");
  return `${printed.join("\n").trim()}\n`;
}

/** Joins the blocks, with empty lines between those that are not empty. */
export function spaced(blocks: readonly Lines[], gap = 1): Lines {
  const empty = Array.from({ length: gap }, () => "");
  return blocks
    .filter((block) => block.length > 0)
    .flatMap((block, i) => (i === 0 ? block : [...empty, ...block]));
}

/** Spells `base + offset` as a person would write it. */
export function plus(base: string, offset: number): string {
  return offset === 0 ? base : `${base} + ${offset}`;
}

/** Writes a doc comment for C or Java. The caller has escaped the lines. */
export function blockComment(lines: readonly string[]): Lines {
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */`);
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"];
}

/** Escapes all but printable ASCII, in the form that Java and JSON share. */
export function asAscii(text: string): string {
  return text.replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
