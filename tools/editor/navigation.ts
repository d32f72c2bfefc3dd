// This module answers definition, hover and inlay hints from what the compiler's own passes have
// found.
import type { Hover, InlayHint, Range } from "vscode-languageserver";
import {
  type FieldShape,
  fieldSize,
  fingerprintOf,
  hasTail,
  isCoded,
  type Shape,
  sizeOf,
  spellInFull,
  spellWidth,
  widthOf,
} from "../../runtime/internal/values.js";
import {
  type Declared,
  type FieldNode,
  fieldsOf,
  type Name,
  type Scope,
  shapeOf,
  usesOf,
} from "../../compiler/internal/analysis.js";
import type { Span } from "../../compiler/internal/basics.js";
import { sizeText } from "../report/parts.js";
import { counted } from "../report/wording.js";
import { positionAt, rangeOf, touches } from "./ranges.js";

/** Lists the fields of a record that has been laid out. */
function placedFields({ node, meaning }: Declared): { node: FieldNode; field: FieldShape }[] {
  if (node.kind !== "record" || meaning?.kind !== "named" || meaning.shape.kind !== "record")
    return [];
  const { fields } = meaning.shape;
  return fieldsOf(node).map((member, i) => ({ node: member, field: fields[i]! }));
}

function fieldNodes({ node }: Declared): FieldNode[] {
  return node.kind === "record" ? fieldsOf(node) : [];
}

function tailNote(type: Shape): string {
  return hasTail(type) ? " and content in the tail" : "";
}

function placeOf(field: FieldShape): string {
  const { offset, bits, type } = field;
  if (!bits || !isCoded(type))
    return `offset ${offset}, ${counted(fieldSize(field), "byte")}${tailNote(type)}`;
  return `offset ${offset}, ${counted(widthOf(type).bits, "bit")} from bit ${bits.shift}`;
}

/** Finds the declaration that is named at `offset`, or declared there. */
function declarationAt(
  scope: Scope,
  offset: number,
): { name: Name; declared: Declared } | undefined {
  const { imports, version } = scope.file.tree;
  const values = [version, ...scope.own.flatMap(fieldNodes).map((field) => field.default)];
  const names = [
    ...imports.flatMap((node) => node.names),
    ...scope.own.flatMap(({ node }) => [node.name, ...usesOf(node)]),
    ...values.flatMap((value) => (value?.kind === "name" ? value : [])),
  ];
  const name = names.find(({ span }) => touches(span, offset));
  const declared = name && scope.names.get(name.text);
  return declared && { name, declared };
}

export function definitionAt(
  scope: Scope,
  offset: number,
): { path: string; span: Span } | undefined {
  for (const [node, { path, source }] of scope.file.imports) {
    if (touches(node.path.span, offset)) return { path, span: { source, start: 0, end: 0 } };
  }
  const declared = declarationAt(scope, offset)?.declared;
  return declared && { path: declared.scope.file.path, span: declared.node.name.span };
}

export function summaryOf({ node, meaning }: Declared): string {
  const name = node.name.text;
  if (!meaning) return name;
  if (meaning.kind === "constant") return `const ${name} = ${meaning.value}`;
  if (meaning.kind === "alias") {
    const shape = shapeOf(meaning.type);
    const size = sizeOf(shape);
    return `type ${name} = ${spellInFull(shape)}: ${Number.isInteger(size) ? counted(size, "byte") : counted(size * 8, "bit")}${tailNote(shape)}`;
  }
  const { shape } = meaning;
  if (shape.kind === "enum")
    return `${shape.open ? "open " : ""}enum ${name} : ${spellWidth(shape)}`;
  return `${shape.kind} ${name}: ${sizeText(shape)}, fingerprint ${fingerprintOf(shape)}`;
}

/** A hover is plain text, so that a doc comment cannot become a link or an image. */
export function hoverAt(scope: Scope, offset: number): Hover | undefined {
  const hover = (span: Span, summary: string, doc: string | undefined): Hover => ({
    range: rangeOf(span),
    contents: { kind: "plaintext", value: doc ? `${summary}\n\n${doc}` : summary },
  });
  const found = declarationAt(scope, offset);
  if (found) return hover(found.name.span, summaryOf(found.declared), found.declared.node.doc);
  for (const { node, field } of scope.own.flatMap(placedFields)) {
    const span = { ...node.name.span, end: node.type.span.end };
    if (touches(span, offset))
      return hover(span, `${field.name}: ${spellInFull(field.type)}\n${placeOf(field)}`, node.doc);
  }
  return undefined;
}

export function inlayHints(scope: Scope, { start, end }: Range): InlayHint[] {
  return scope.own
    .flatMap(placedFields)
    .map(({ node, field }) => ({
      position: positionAt(scope.file.source, node.type.span.end),
      label: placeOf(field),
      paddingLeft: true,
    }))
    .filter(({ position }) => position.line >= start.line && position.line <= end.line);
}
