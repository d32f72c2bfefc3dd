// The one style. It works on tokens, so it can neither lose a comment nor change a meaning.
import type { IToken } from "chevrotain";
import type { Reporter } from "../diagnostics/reporter.js";
import type { Source } from "../diagnostics/source.js";
import { docComments } from "./doc-comments.js";
import { parseSchema } from "./parser.js";
import { endOf, tokenize } from "./tokens.js";

/** What has to come before a piece. Where a line ends, an empty one that the author left stays. */
type Gap = "none" | "space" | "line" | "paragraph";

interface Piece {
  readonly token: IToken;
  readonly gap: Gap;
  readonly depth: number;
  /** With its separator, if it ends a member or a statement. */
  text: string;
}

const NO_SPACE_BEFORE = new Set([":", ";", ",", "?", "(", ")", "]"]);
const NO_SPACE_AFTER = new Set(["(", "[", "@", ".."]);

/** Gives undefined for a syntax error, which is reported. */
export function formatSchema(source: Source, reporter: Reporter): string | undefined {
  const errorsBefore = reporter.errorCount;
  parseSchema(source, reporter);
  if (reporter.errorCount > errorsBefore || reporter.isFull) return undefined;
  const { tokens, comments } = tokenize(source.text);
  return print(arrange(tokens, docComments(tokens, comments)), comments, source.text);
}

/** Drops the author's separators, and gives each member and statement the style's own. */
function arrange(tokens: readonly IToken[], docs: ReadonlyMap<number, string>): Piece[] {
  const pieces: Piece[] = [];
  let [depth, brackets] = [0, 0];
  let statement: string | undefined;
  let nextGap: Gap | undefined = "line";
  const finishLine = (): void => {
    const isEnum = depth > 0 && (statement === "enum" || statement === "open");
    if (!nextGap) pieces.at(-1)!.text += isEnum ? "," : ";";
    nextGap ??= "line";
    if (depth === 0) statement = undefined;
  };

  tokens.forEach((token, i) => {
    const { image } = token;
    const isBlockEdge = statement !== "import" && (image === "{" || image === "}");
    if ((image === ";" || image === ",") && brackets === 0) {
      // A separator stays behind a `///` comment, which would otherwise document what follows.
      if (docs.has(token.startOffset)) {
        pieces.push({ token, depth, text: "", gap: nextGap ?? "none" });
        nextGap = undefined;
      }
      return finishLine();
    }
    if (image === "," && tokens[i + 1]?.image === "}") return;
    const isBlock = !statement && /^(record|enum|open|union|protocol)$/.test(image);
    statement ??= image;
    if (isBlockEdge && image === "}") {
      finishLine();
      depth--;
    }
    const previous = pieces.at(-1)?.text ?? "";
    const standsApart = (image === ":" && depth === 0) || previous === "->";
    const hugs = (NO_SPACE_BEFORE.has(image) && !standsApart) || NO_SPACE_AFTER.has(previous);
    pieces.push({
      token,
      depth,
      text: image,
      gap: isBlock ? "paragraph" : (nextGap ?? (hugs ? "none" : "space")),
    });
    nextGap = isBlockEdge ? "line" : undefined;
    if (!isBlockEdge) brackets += Number("([{".includes(image)) - Number(")]}".includes(image));
    else if (image === "{") depth++;
    else if (depth === 0) [statement, nextGap] = [undefined, "paragraph"];
  });
  finishLine();
  return pieces;
}

function print(pieces: readonly Piece[], comments: readonly IToken[], text: string): string {
  const lines: string[] = [];
  let [end, nextComment] = [0, 0];
  let isLineClosed = false;
  let isAfterOpening = true;
  const before = (token: IToken): string => text.slice(end, token.startOffset);
  const isAfterEmptyLine = (token: IToken): boolean => /\n[^\S\n]*\n/.test(before(token));
  const startLine = (depth: number, content: string, isSpaced: boolean): void => {
    if (isSpaced && !isAfterOpening) lines.push("");
    lines.push("  ".repeat(depth) + content);
    isAfterOpening = false;
  };

  for (const piece of [...pieces, undefined]) {
    const gap = piece?.gap ?? "line";
    const startsLine = gap === "line" || gap === "paragraph";
    const isClosing = startsLine && piece?.text === "}";
    // Inside a member, whatever a comment pushes to a new line is indented further.
    const depth = (piece?.depth ?? 0) + Number(!startsLine);
    let owesEmptyLine = gap === "paragraph";
    let isAfterComment = false;

    for (
      let comment;
      (comment = comments[nextComment]) &&
      comment.startOffset < (piece?.token.startOffset ?? Infinity);
      nextComment++
    ) {
      const content = comment.image
        .split("\n")
        .map((line) => line.trimEnd())
        .join("\n");
      if (lines.length > 0 && !isLineClosed && !before(comment).includes("\n"))
        lines[lines.length - 1] += ` ${content}`;
      else {
        startLine(
          depth + Number(isClosing),
          content,
          startsLine && (owesEmptyLine || isAfterEmptyLine(comment)),
        );
        owesEmptyLine = false;
      }
      [end, isLineClosed, isAfterComment] = [endOf(comment), content.startsWith("//"), true];
    }
    if (!piece) break;

    if (startsLine)
      startLine(depth, piece.text, !isClosing && (owesEmptyLine || isAfterEmptyLine(piece.token)));
    else if (isLineClosed) startLine(depth, piece.text, false);
    else lines[lines.length - 1] += (gap === "space" || isAfterComment ? " " : "") + piece.text;
    [end, isLineClosed, isAfterOpening] = [endOf(piece.token), false, piece.text === "{"];
  }
  return lines.map((line) => `${line}\n`).join("");
}
