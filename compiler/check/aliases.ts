import path from "node:path";
import { MAX_RECORD_BYTES, sizeOf } from "../../runtime/layout/shape.js";
import { problems } from "../diagnostics/catalogue.js";
import { shapeOf } from "./shapes.js";
import type { AliasNode } from "../syntax/tree.js";
import { readAttributes, TYPE_ATTRIBUTES } from "./attributes.js";
import type { Meaning, Scope } from "./model.js";
import { checkType } from "./types.js";
import { applyAttributes } from "./type-attributes.js";

export function checkAlias(node: AliasNode, scope: Scope): Meaning | undefined {
  const attributes = readAttributes(node, [...TYPE_ATTRIBUTES, "custom"], scope);
  const bare = checkType(node.type, scope, attributes.custom ? 1 : 0);
  if (!bare) return undefined;
  const type = applyAttributes(bare, attributes, scope);
  const { text: name, span } = node.name;
  const size = sizeOf(shapeOf(type));
  if (size > MAX_RECORD_BYTES) return scope.reporter.report(span, problems.tooLarge(name, size));
  const module = attributes.custom?.args[0]?.text;
  const custom = module && path.resolve(path.dirname(scope.file.path), module);
  return {
    kind: "alias",
    alias: { name, ...(custom && { custom }) },
    // Dropping a plain alias in between keeps a long chain of them shallow.
    type: type.kind === "alias" && !type.alias.custom ? type.inner : type,
  };
}
