// This module answers definition, hover and inlay hints from what the compiler's own passes have
// found.
import type { Hover, InlayHint, Range } from "vscode-languageserver";
import {
  type FieldShape,
  fieldSize,
  fingerprintOf,
  hasTail,
  innermost,
  isCoded,
  type Shape,
  sizeOf,
  spellInFull,
  spellWidth,
  widthOf,
} from "../../runtime/internal/values.js";
import {
  type Attribute,
  type Declared,
  declaresKey,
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

/** Lists the types that `@ref` names, which `usesOf` leaves out because nothing depends on them. */
function refTargets(declared: Declared): Name[] {
  const { node } = declared;
  const owners: readonly { attributes: readonly Attribute[] }[] =
    node.kind === "union" || node.kind === "protocol" ? node.members : fieldNodes(declared);
  return [node, ...owners]
    .flatMap(({ attributes }) => attributes)
    .flatMap(({ name, args }) => (name.text === "ref" ? args : []));
}

/** Finds the field that a key on a record names at `offset`. */
function keyFieldAt(scope: Scope, offset: number): { name: Name; node: FieldNode } | undefined {
  for (const declared of scope.own) {
    const names = declared.node.attributes.filter(declaresKey).flatMap(({ args }) => args);
    const name = names.find(({ span }) => touches(span, offset));
    const node = name && fieldNodes(declared).find((field) => field.name.text === name.text);
    if (node) return { name, node };
  }
  return undefined;
}

/** Spells a field's type, its `@ref`, and every key that it is in. */
function fieldSummary(declared: Declared, node: FieldNode, field: FieldShape): string {
  const leaf = innermost(field.type);
  const ref = leaf.kind === "integer" && leaf.ref ? ` @ref(${leaf.ref})` : "";
  const own = node.attributes.filter(declaresKey).map(({ name }) => ` @${name.text}`);
  const shared = declared.node.attributes
    .filter((key) => declaresKey(key) && key.args.some(({ text }) => text === field.name))
    .map(({ name, args }) => `in @${name.text}(${args.map(({ text }) => text).join(", ")})`);
  const head = `${field.name}: ${spellInFull(field.type)}${ref}${own.join("")}`;
  return [head, placeOf(field), ...shared].join("\n");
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
    ...scope.own.flatMap(refTargets),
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
  const inKey = keyFieldAt(scope, offset);
  if (inKey) return { path: scope.file.path, span: inKey.node.name.span };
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
  const inKey = keyFieldAt(scope, offset);
  for (const declared of scope.own) {
    for (const { node, field } of placedFields(declared)) {
      const span =
        node === inKey?.node ? inKey.name.span : { ...node.name.span, end: node.type.span.end };
      if (touches(span, offset)) return hover(span, fieldSummary(declared, node, field), node.doc);
    }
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
