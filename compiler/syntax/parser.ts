// Text to tree. After a syntax error, parsing resumes at the next member or declaration, so that
// one run reports every independent mistake.
import {
  EOF,
  isRecognitionException,
  type IRecognitionException,
  type IToken,
  type TokenType,
} from "chevrotain";
import { problems } from "../diagnostics/catalogue.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { Source } from "../diagnostics/source.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { Grammar } from "./grammar.js";
import { type Construct, syntaxHint } from "./habits.js";
import { describeToken, SyntaxFault } from "./syntax-errors.js";
import * as t from "./tokens.js";
import type { BitsNode, Body, Declaration, FieldNode, Name, PadNode, SchemaNode } from "./tree.js";

const DECLARING_WORDS = ["record", "enum", "open", "union", "protocol", "type", "const"];
export const KEYWORDS: readonly string[] = [...DECLARING_WORDS, "import", "version", "endian"];
const CHOICE_PARTS = { enum: "member", union: "arm", protocol: "message" } as const;

class SchemaParser extends Grammar {
  /** The first token of the member or declaration that is being parsed. */
  private first!: IToken;
  private construct: Construct = "statement";

  constructor() {
    super();
    this.performSelfAnalysis();
  }

  parse(source: Source, reporter: Reporter): SchemaNode {
    this.source = source;
    this.reporter = reporter;
    this.startReading(source.text);
    const schema: SchemaNode = { imports: [], declarations: [] };
    this.schema(schema);
    const start = this.tokens.unclosedComment?.startOffset;
    if (start !== undefined)
      reporter.report({ source, start, end: start + 2 }, problems.unclosed("comment", "*/"));
    return schema;
  }

  private readonly schema = this.RULE("schema", (schema: SchemaNode) =>
    this.ACTION(() => {
      while (!this.at(EOF) && !this.reporter.isFull) {
        const first = this.LA(1);
        if (!this.attempt("statement", () => this.statement(schema))) this.skipStatement(first);
      }
    }),
  );

  private statement(schema: SchemaNode): void {
    const { image: word } = this.LA(1);
    if (this.accept(t.Semicolon)) return;
    if (!KEYWORDS.includes(word)) {
      if (this.atNamedHead()) schema.declarations.push(brokenNode(this.nameOf(this.LA(2))));
      this.fail("a declaration", didYouMean(word, KEYWORDS));
    }
    const doc = this.docAhead();
    this.SKIP_TOKEN();
    if (word === "version" || word === "endian") {
      const value = this.SUBRULE(this.value);
      const earlier = schema[word];
      if (earlier) this.reporter.report(value.span, problems.repeatedSetting(word, earlier.span));
      schema[word] ??= value;
    } else if (word === "import") {
      this.importInto(schema);
    } else {
      if (word === "open") this.expectWord("enum");
      const name = this.SUBRULE(this.name);
      const index = schema.declarations.push(brokenNode(name)) - 1;
      schema.declarations[index] = this.declaration(word, name, doc);
      if (word !== "type" && word !== "const") return;
    }
    if (!this.accept(t.Semicolon) && !this.at(EOF)) this.fail("`;`");
  }

  /** The names are kept even if the rest is wrong, so that their uses raise no second error. */
  private importInto({ imports }: SchemaNode): void {
    const lost = { ...this.nameOf(this.LA(0)), kind: "invalid" } as const;
    const names = this.at(t.Word) ? [this.nameOf(this.LA(1))] : [];
    const index = imports.push({ names, path: lost }) - 1;
    const listed = (imports[index] = { names: this.SUBRULE(this.importedNames), path: lost });
    this.expectWord("from");
    imports[index] = { ...listed, path: this.SUBRULE(this.value) };
  }

  private declaration(word: string, name: Name, doc: string | undefined): Declaration {
    if (word === "const") {
      return { kind: "constant", name, doc, value: this.SUBRULE(this.assigned), attributes: [] };
    }
    if (word === "type") {
      const type = this.SUBRULE(this.typeAfterEquals);
      return { kind: "alias", name, doc, type, attributes: this.SUBRULE(this.attributes) };
    }
    const hasBase = word !== "record" && word !== "protocol";
    const base = hasBase ? this.SUBRULE(this.typeAfterColon) : undefined;
    const head = { name, doc, attributes: this.SUBRULE(this.attributes) };
    if (word === "record")
      return { kind: word, ...head, ...this.body("field", () => this.recordMember()) };
    const kind = word === "union" || word === "protocol" ? word : "enum";
    const part = CHOICE_PARTS[kind];
    const body = this.body(part, () => this.SUBRULE(this[part]));
    return { kind, ...head, base, open: word === "open", ...body };
  }

  private recordMember(): FieldNode | PadNode | BitsNode {
    if (!this.atBits()) return this.fieldOrPad();
    this.SKIP_TOKEN();
    return {
      kind: "bits",
      unit: this.SUBRULE(this.name),
      attributes: this.SUBRULE(this.attributes),
      ...this.body("field", () => this.fieldOrPad()),
    };
  }

  private fieldOrPad(): FieldNode | PadNode {
    return this.atPad() ? this.SUBRULE(this.pad) : this.SUBRULE(this.field);
  }

  private body<Member>(construct: Construct, parseMember: () => Member): Body<Member> {
    const open = this.LA(1);
    if (!this.accept(t.OpenBrace)) this.fail("`{`");
    const members: Member[] = [];
    let broken = false;
    while (!this.accept(t.CloseBrace)) {
      if (this.at(EOF) || this.atDeclaration() || this.reporter.isFull) {
        if (!this.followsUnclosed())
          this.reporter.report(this.spanOf(open), problems.unclosed("`{`", "}"));
        return { members, broken: true };
      }
      const first = this.LA(1);
      const parsed = this.attempt(construct, () => {
        const member = parseMember();
        const afterBlock = this.LA(0).tokenType === t.CloseBrace;
        const ended = this.accept(t.Semicolon) || this.accept(t.Comma) || this.at(t.CloseBrace);
        members.push(member);
        if (!ended && !afterBlock && !this.at(EOF) && !this.atDeclaration())
          this.fail("`;` or `}`");
      });
      if (!parsed) this.skipMember(first);
      broken ||= !parsed;
    }
    return { members, broken };
  }

  /** Skips to the next statement, or to what follows a block and is meant to be one. */
  private skipStatement(first: IToken): void {
    if (this.LA(1) === first) this.SKIP_TOKEN();
    while (!this.at(EOF) && !this.atStatement()) {
      if (this.LA(0).tokenType === t.CloseBrace && this.atNamedHead() && !this.atBits()) return;
      this.SKIP_TOKEN();
      this.forgetPassed();
    }
  }

  /** Skips to the separator that ends the member, or to where the next one plainly starts. */
  private skipMember(first: IToken): void {
    let brackets = 0;
    let braces = 0;
    const count = ({ tokenType }: IToken): void => {
      if (tokenType === t.OpenBracket || tokenType === t.OpenParen) brackets++;
      if (tokenType === t.CloseBracket || tokenType === t.CloseParen) brackets--;
      if (tokenType === t.OpenBrace) braces++;
      if (tokenType === t.CloseBrace) braces--;
    };
    for (let k = 0; this.LA(k).startOffset >= first.startOffset; k--) count(this.LA(k));
    while (!this.at(EOF) && !this.atDeclaration()) {
      if (braces <= 0) {
        if (this.at(t.CloseBrace)) return;
        if (brackets <= 0 && (this.accept(t.Semicolon) || this.accept(t.Comma))) return;
        // This is the `key: u8` of `get(key: u8)`, which is no member.
        const isParameter = brackets > 0 && [t.OpenParen, t.Comma].includes(this.LA(0).tokenType);
        if (this.LA(1) !== first && !isParameter && this.atMember()) return;
      }
      count(this.LA(1));
      this.SKIP_TOKEN();
      this.forgetPassed();
    }
  }

  private attempt(construct: Construct, parse: () => void): boolean {
    const outer = [this.first, this.construct] as const;
    this.first = this.LA(1);
    this.construct = construct;
    this.forgetPassed();
    try {
      parse();
      return true;
    } catch (error) {
      const isMismatch = isRecognitionException(error as Error);
      const fault = isMismatch ? this.fault((error as IRecognitionException).message) : error;
      if (!(fault instanceof SyntaxFault)) throw fault;
      if (!this.followsUnclosed()) this.reporter.report(fault.span, fault.problem);
      return false;
    } finally {
      [this.first, this.construct] = outer;
    }
  }

  /** True just after a comment or string that swallowed what is missing, and has been reported. */
  private followsUnclosed(): boolean {
    if (this.at(EOF) && this.tokens.unclosedComment) return true;
    const { tokenType, image } = this.LA(0);
    return tokenType === t.StringLiteral && !t.isClosedString(image);
  }

  private fault(expected: string, fallbackHint?: string): SyntaxFault {
    const [previous, found] = [this.LA(0), this.LA(1)];
    const { source, first } = this;
    const start = source.text.slice(first.startOffset, first.startOffset + 200);
    const hint = syntaxHint(found, start, this.construct) ?? fallbackHint;
    // What is missing at the end of a line is shown there, not at whatever comes next.
    const end = t.endOf(previous);
    const isLate = found !== first && source.text.slice(end, found.startOffset).includes("\n");
    const span = this.at(EOF) || isLate ? { source, start: end, end } : this.spanOf(found);
    return new SyntaxFault(span, problems.unexpected(expected, describeToken(found), hint));
  }

  private fail(expected: string, hint?: string): never {
    throw this.fault(expected, hint);
  }

  private at(type: TokenType, ahead = 1): boolean {
    return this.LA(ahead).tokenType === type;
  }

  private accept(type: TokenType): boolean {
    if (!this.at(type)) return false;
    this.SKIP_TOKEN();
    return true;
  }

  private expectWord(word: string): void {
    if (this.LA(1).image !== word) this.fail(`\`${word}\``);
    this.SKIP_TOKEN();
  }

  private atPad(): boolean {
    return this.LA(1).image === "pad" && this.at(t.OpenParen, 2);
  }

  private atBits(): boolean {
    return (
      this.LA(1).image === "bits" &&
      this.at(t.Word, 2) &&
      (this.at(t.OpenBrace, 3) || this.at(t.At, 3))
    );
  }

  /** The name of a call without a request looks like a request's type, unless it starts a line. */
  private atMember(): boolean {
    if (!this.at(t.Word)) return false;
    if (!this.at(t.Arrow, 2)) return this.at(t.Colon, 2) || this.atBits();
    return this.source.text.slice(t.endOf(this.LA(0)), this.LA(1).startOffset).includes("\n");
  }

  /** True only of what cannot be a member, even a mistyped one. */
  private atDeclaration(): boolean {
    const word = this.LA(1).image;
    if (word === "import") return this.at(t.OpenBrace, 2);
    if (word === "open") return this.LA(2).image === "enum";
    return this.atNamedHead() && DECLARING_WORDS.includes(word);
  }

  /** Two words that start as a declaration does, whether or not the first is a keyword. */
  private atNamedHead(): boolean {
    if (!this.at(t.Word) || !this.at(t.Word, 2)) return false;
    return [t.OpenBrace, t.Colon, t.Equals, t.At].some((type) => this.at(type, 3));
  }

  private atStatement(): boolean {
    const { image: word } = this.LA(1);
    const isSetting = (word === "version" || word === "endian") && this.at(t.Semicolon, 3);
    return this.atDeclaration() || (isSetting && !this.at(t.Colon, 2));
  }
}

function brokenNode(name: Name): Declaration {
  return { kind: "broken", name, doc: undefined, attributes: [] };
}

let parser: SchemaParser | undefined;

export function parseSchema(source: Source, reporter: Reporter): SchemaNode {
  return (parser ??= new SchemaParser()).parse(source, reporter);
}
