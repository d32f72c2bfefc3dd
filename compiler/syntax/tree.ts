import type { Span } from "../diagnostics/source.js";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

/** A number's `text` has no `_`. A string's is its value. `dots` is the `..` of `string(..)`. */
export type Value = Name &
  (
    | { readonly kind: "integer"; readonly integer: bigint }
    | { readonly kind: "fraction" | "string" | "name" | "dots" | "invalid" }
  );

export type TypeNode = { readonly span: Span } & (
  | { readonly kind: "name"; readonly name: Name; readonly args: readonly Value[] | undefined }
  | { readonly kind: "array" | "list"; readonly element: TypeNode; readonly length: Value }
  | { readonly kind: "tailList"; readonly element: TypeNode }
  | { readonly kind: "optional"; readonly value: TypeNode }
);

export interface Attribute {
  readonly name: Name;
  readonly args: readonly Value[];
}

export interface Named {
  readonly name: Name;
  readonly doc: string | undefined;
  readonly attributes: readonly Attribute[];
}

export interface FieldNode extends Named {
  readonly kind: "field";
  readonly type: TypeNode;
  readonly default: Value | undefined;
}

export interface PadNode {
  readonly kind: "pad";
  readonly size: Value;
}

/** `broken` says that a syntax error was reported inside, so members may be missing. */
export interface Body<Member> {
  readonly members: readonly Member[];
  readonly broken: boolean;
}

export interface BitsNode extends Body<FieldNode | PadNode> {
  readonly kind: "bits";
  readonly unit: Name;
  readonly attributes: readonly Attribute[];
}

export interface ReplyNode {
  readonly type: TypeNode | undefined;
}

/** A member of an enum, an arm of a union or a message or call of a protocol. */
export interface ChoiceNode extends Named {
  readonly type: TypeNode | undefined;
  /** Only a call has this. Its `type` is undefined for `()`. */
  readonly reply?: ReplyNode | undefined;
  readonly number: Value | undefined;
}

export interface RecordNode extends Named, Body<FieldNode | PadNode | BitsNode> {
  readonly kind: "record";
}

/** Gives a record's fields, with the members of its `bits`. */
export function fieldsOf({ members }: RecordNode): FieldNode[] {
  return members
    .flatMap((member) => (member.kind === "bits" ? member.members : [member]))
    .filter((member) => member.kind === "field");
}

export interface ChoicesNode extends Named, Body<ChoiceNode> {
  readonly kind: "enum" | "union" | "protocol";
  readonly open: boolean;
  readonly base: TypeNode | undefined;
}

export interface AliasNode extends Named {
  readonly kind: "alias";
  readonly type: TypeNode;
}

interface ConstantNode extends Named {
  readonly kind: "constant";
  readonly value: Value;
}

/** A declaration of which only the name could be read. It keeps its uses from raising a second error. */
interface BrokenNode extends Named {
  readonly kind: "broken";
}

export type Declaration = RecordNode | ChoicesNode | AliasNode | ConstantNode | BrokenNode;

export interface ImportNode {
  readonly names: readonly Name[];
  readonly path: Value;
}

export interface SchemaNode {
  version?: Value;
  endian?: Value;
  readonly imports: ImportNode[];
  readonly declarations: Declaration[];
}
