import type { IToken } from "chevrotain";

/** The text of each run of `///` lines, by the offset of the token that it stands before. */
export function docComments(tokens: IToken[], comments: IToken[]): Map<number, string> {
  const docs = new Map<number, string>();
  let next = 0;
  for (const { image, startOffset } of comments) {
    if (!/^\/\/\/(?!\/)/.test(image)) continue;
    while (next < tokens.length && tokens[next]!.startOffset < startOffset) next++;
    const owner = tokens[next]?.startOffset ?? -1;
    const line = image.slice(3).replaceAll("\u00a0", " ").replace(/^ /, "").trimEnd();
    docs.set(owner, docs.has(owner) ? `${docs.get(owner)}\n${line}` : line);
  }
  return docs;
}
