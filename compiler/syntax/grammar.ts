// The rules for single heads and members. parser.ts strings them together and recovers between them.
// No word is reserved, so a keyword is a Word that parser.ts has already looked at.
import type { IToken, ParserMethod } from "chevrotain";
import { MAX_DEPTH } from "../../runtime/layout/shape.js";
import { problems } from "../diagnostics/catalogue.js";
import { Reporter } from "../diagnostics/reporter.js";
import { Source, type Span } from "../diagnostics/source.js";
import { valueOf } from "./literals.js";
import { errorMessages, SyntaxFault } from "./syntax-errors.js";
import { StreamParser } from "./token-stream.js";
import * as t from "./tokens.js";
import type {
  Attribute,
  ChoiceNode,
  FieldNode,
  Name,
  PadNode,
  ReplyNode,
  TypeNode,
  Value,
} from "./tree.js";

export abstract class Grammar extends StreamParser {
  protected source = new Source("", "");
  protected reporter = new Reporter();

  constructor() {
    super(t.vocabulary, { maxLookahead: 1, errorMessageProvider: errorMessages });
  }

  protected spanOf(first: IToken, last = first): Span {
    return { source: this.source, start: first.startOffset, end: t.endOf(last) };
  }

  protected docAhead(): string | undefined {
    return this.tokens.docs.get(this.LA(1).startOffset);
  }

  protected nameOf(token: IToken): Name {
    return { text: token.image, span: this.spanOf(token) };
  }

  protected readonly name = this.RULE("name", (): Name => this.nameOf(this.CONSUME(t.Word)));

  protected readonly value = this.RULE("value", (): Value => {
    const token = this.OR<IToken>({
      ERR_MSG: "a value",
      DEF: [
        { ALT: () => this.CONSUME(t.NumberLiteral) },
        { ALT: () => this.CONSUME(t.Word) },
        { ALT: () => this.CONSUME(t.StringLiteral) },
        { ALT: () => this.CONSUME(t.CharacterLiteral) },
      ],
    });
    return this.ACTION(() => valueOf(token, this.spanOf(token), this.reporter));
  });

  protected readonly assigned = this.RULE("assigned", (): Value => {
    this.CONSUME(t.Equals);
    return this.SUBRULE(this.value);
  });

  private readonly args = this.RULE("args", (): Value[] => {
    const values: Value[] = [];
    this.CONSUME(t.OpenParen);
    const dots = this.OPTION(() => this.CONSUME(t.UpTo));
    this.MANY_SEP({ SEP: t.Comma, DEF: () => values.push(this.SUBRULE(this.value)) });
    if (dots) this.ACTION(() => values.unshift({ kind: "dots", ...this.nameOf(dots) }));
    this.CONSUME(t.CloseParen);
    return values;
  });

  protected readonly attributes = this.RULE("attributes", (): Attribute[] => {
    const attributes: Attribute[] = [];
    this.MANY(() => {
      this.CONSUME(t.At);
      const name = this.SUBRULE(this.name);
      attributes.push({ name, args: this.OPTION(() => this.SUBRULE(this.args)) ?? [] });
    });
    return attributes;
  });

  private readonly type: ParserMethod<[depth?: number], TypeNode> = this.RULE(
    "type",
    (depth: number = 0) => {
      const first = this.LA(1);
      const span = (): Span => this.spanOf(first, this.LA(0));
      if (depth > MAX_DEPTH) throw new SyntaxFault(this.spanOf(first), problems.tooDeep());
      let type = this.OR<TypeNode>({
        ERR_MSG: "a type",
        DEF: [
          {
            ALT: () => {
              const name = this.SUBRULE(this.name);
              const args = this.OPTION(() => this.SUBRULE(this.args));
              return { kind: "name", name, args, span: span() };
            },
          },
          {
            ALT: () => {
              this.CONSUME(t.OpenBracket);
              const element = this.SUBRULE(this.type, { ARGS: [depth + 1] });
              this.CONSUME(t.Semicolon);
              const kind = this.OPTION1(() => this.CONSUME(t.UpTo)) ? "list" : "array";
              const length = this.OPTION3(() => this.SUBRULE(this.value));
              // Only a list can do without a length, so for an array this says that one is missing.
              if (!length && kind === "array") this.ACTION(() => this.SUBRULE(this.value));
              this.CONSUME(t.CloseBracket);
              return length
                ? { kind, element, length, span: span() }
                : { kind: "tailList", element, span: span() };
            },
          },
        ],
      });
      this.OPTION2(() => {
        this.CONSUME(t.Question);
        type = { kind: "optional", value: type, span: span() };
      });
      return type;
    },
  );

  protected readonly typeAfterColon = this.RULE("typeAfterColon", (): TypeNode => {
    this.CONSUME(t.Colon);
    return this.SUBRULE(this.type);
  });

  protected readonly typeAfterEquals = this.RULE("typeAfterEquals", (): TypeNode => {
    this.CONSUME(t.Equals);
    return this.SUBRULE(this.type);
  });

  protected readonly field = this.RULE("field", (): FieldNode => ({
    kind: "field",
    doc: this.docAhead(),
    name: this.SUBRULE(this.name),
    type: this.SUBRULE(this.typeAfterColon),
    default: this.OPTION(() => this.SUBRULE(this.assigned)),
    attributes: this.SUBRULE(this.attributes),
  }));

  protected readonly pad = this.RULE("pad", (): PadNode => {
    this.CONSUME(t.Word);
    this.CONSUME(t.OpenParen);
    const size = this.SUBRULE(this.value);
    this.CONSUME(t.CloseParen);
    return { kind: "pad", size };
  });

  protected readonly member = this.RULE("member", (): ChoiceNode => ({
    doc: this.docAhead(),
    name: this.SUBRULE(this.name),
    type: undefined,
    number: this.OPTION(() => this.SUBRULE(this.assigned)),
    attributes: this.SUBRULE(this.attributes),
  }));

  protected readonly arm = this.RULE("arm", (): ChoiceNode => ({
    doc: this.docAhead(),
    name: this.SUBRULE(this.name),
    type: this.OPTION(() => this.SUBRULE(this.typeAfterColon)),
    number: this.OPTION1(() => this.SUBRULE(this.assigned)),
    attributes: this.SUBRULE(this.attributes),
  }));

  private readonly reply = this.RULE("reply", (): ReplyNode => {
    this.CONSUME(t.Arrow);
    return this.OR<ReplyNode>({
      ERR_MSG: "a type or `()`",
      DEF: [
        { ALT: () => ({ type: this.SUBRULE(this.type) }) },
        {
          ALT: () => {
            this.CONSUME(t.OpenParen);
            this.CONSUME(t.CloseParen);
            return { type: undefined };
          },
        },
      ],
    });
  });

  protected readonly message = this.RULE("message", (): ChoiceNode => ({
    doc: this.docAhead(),
    name: this.SUBRULE(this.name),
    type: this.OPTION(() => this.SUBRULE(this.typeAfterColon)),
    reply: this.OPTION1(() => this.SUBRULE(this.reply)),
    number: this.OPTION2(() => this.SUBRULE(this.assigned)),
    attributes: this.SUBRULE(this.attributes),
  }));

  protected readonly importedNames = this.RULE("importedNames", (): Name[] => {
    this.CONSUME(t.OpenBrace);
    const names = [this.SUBRULE(this.name)];
    this.MANY({
      GATE: () => this.LA(2).tokenType !== t.CloseBrace,
      DEF: () => {
        this.CONSUME(t.Comma);
        names.push(this.SUBRULE1(this.name));
      },
    });
    this.OPTION(() => this.CONSUME1(t.Comma));
    this.CONSUME(t.CloseBrace);
    return names;
  });
}
