// A token takes about 100 bytes, so those of a large file are made and dropped a batch at a time.
import { EmbeddedActionsParser, EOF, createTokenInstance, type IToken } from "chevrotain";
import { docComments } from "./doc-comments.js";
import { endOf, tokenize } from "./tokens.js";

const BATCH_CHARACTERS = 64 * 1024;
/** A token this near to a batch's end may have been cut, so it is left to the next. */
const MARGIN_CHARACTERS = 1024;
const END = createTokenInstance(EOF, "", NaN, NaN, NaN, NaN, NaN, NaN);

export class TokenStream {
  /** The doc comments, by the offset of the token that each stands before. */
  readonly docs = new Map<number, string>();
  /** Known once the end has been seen. */
  unclosedComment: IToken | undefined;
  readonly #text: string;
  #offset = 0;
  #held: IToken[] = [];
  #firstHeld = 0;
  #firstWanted = 0;

  constructor(text: string) {
    this.#text = text;
  }

  at(index: number): IToken {
    while (index >= this.#firstHeld + this.#held.length && this.#offset < this.#text.length) {
      this.#held.splice(0, this.#firstWanted - this.#firstHeld);
      this.#firstHeld = this.#firstWanted;
      this.#readBatch(BATCH_CHARACTERS);
    }
    return this.#held[index - this.#firstHeld] ?? END;
  }

  forgetBefore(index: number): void {
    this.#firstWanted = Math.max(this.#firstWanted, index);
  }

  #readBatch(length: number): void {
    const start = this.#offset;
    const isLast = start + length >= this.#text.length;
    const batch = tokenize(this.#text.slice(start, start + length));
    const tokens = batch.tokens.filter(
      (token) => isLast || endOf(token) <= length - MARGIN_CHARACTERS,
    );
    if (!isLast && tokens.length === 0) return this.#readBatch(length * 2);
    this.#offset += isLast ? length : endOf(tokens.at(-1)!);
    for (const token of [...tokens, ...batch.comments]) token.startOffset += start;
    for (const [owner, doc] of docComments(tokens, batch.comments)) this.docs.set(owner, doc);
    for (const token of tokens) this.#held.push(token);
    const last = batch.comments.at(-1);
    if (isLast && last?.image.startsWith("/*") && !last.image.slice(2).endsWith("*/"))
      this.unclosedComment = last;
  }
}

/** chevrotain's hooks for a lazy lexer. Its declarations leave out the first two. */
export abstract class StreamParser extends EmbeddedActionsParser {
  declare private readonly exportLexerState: () => number;
  declare private readonly consumeToken: () => void;
  protected tokens = new TokenStream("");

  protected override LA(ahead: number): IToken {
    return this.tokens.at(this.exportLexerState() + ahead);
  }

  protected override LA_FAST(ahead: number): IToken {
    return this.LA(ahead);
  }

  protected override SKIP_TOKEN(): IToken {
    if (this.LA(1) !== END) this.consumeToken();
    return this.LA(1);
  }

  protected startReading(text: string): void {
    this.tokens = new TokenStream(text);
    this.reset();
  }

  /** After this, `LA` looks back no further than the token that was last consumed. */
  protected forgetPassed(): void {
    this.tokens.forgetBefore(this.exportLexerState());
  }
}
