// This module puts the path of a container before the errors of what it holds.
import { isCoded, type Shape } from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import { block, quote } from "./syntax.js";
import type { WireClass } from "./wire.js";

/** An element's errors get their path from the loop around it. */
export const NO_PATH = quote("");

/** Runs `body`, whose errors get `path` in place of the name that they start with. */
export function within(wire: WireClass, path: string, body: Lines): Lines {
  const rethrow = `throw ${wire.call("within", path, "e")};`;
  return ["try {", body, ...block("} catch (IllegalArgumentException e)", [rethrow])];
}

/** Runs `statement` for each `i` below `count`. Only one that names a path can fail. */
export function loop(wire: WireClass, path: string, statement: string, element: Shape): Lines {
  const head = "for (int i = 0; i < count; i++)";
  const canFail = statement.includes(NO_PATH) || !(isCoded(element) || element.kind === "float");
  const elementPath = `${path.slice(0, -1)}[" + i + "]"`;
  return block(head, canFail ? within(wire, elementPath, [statement]) : [statement]);
}
