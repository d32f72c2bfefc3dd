// A report holds what is shown of a layout, whether as text or as a picture.
import {
  hasCalls,
  type Layout,
  linkLayout,
  linkTo,
  rootHasTail,
} from "../../runtime/internal/values.js";
import { type MapLine, mapLines } from "./byte-map.js";
import { type Part, partOf, sizeText, tailParts } from "./parts.js";
import { clipped, counted } from "./wording.js";

/** Nested levels are opened while they fit in this many rows. The root's own fields always show. */
const MAX_ROWS = 128;
const MAX_PATH_LENGTH = 60;
/** This leaves room for `@stored`, a byte order and a `@null` of 128 bits. */
const MAX_TYPE_LENGTH = 100;

export const COLUMNS = ["Offset", "Size", "Field", "Type"] as const;

export interface Row {
  readonly part: Part;
  readonly cells: readonly [offset: string, size: string, field: string, type: string];
}

export interface LayoutReport {
  readonly title: string;
  readonly summary: string;
  readonly rows: readonly Row[];
  readonly map: readonly MapLine[];
  readonly notes: readonly string[];
}

interface Node {
  readonly part: Part;
  children: Node[];
}

export function reportOf(layout: Layout): LayoutReport {
  const root = linkLayout(layout);
  const part = partOf(linkTo(root), "", 0);
  const top: Node = { part, children: childrenOf(part) };
  const isComplete = openLevels(top);
  const tail = root.kind !== "protocol" && rootHasTail(root) ? tailParts("", root.size) : [];
  const nodes = [...top.children, ...tail.map((part) => ({ part, children: [] }))];
  const rows = nodes.flatMap((node) => rowsOf(node, 0, false));
  const spans = root.kind === "record" ? spansOf(top) : unionSpans(top);
  return {
    title: `${root.kind} ${root.name}`,
    summary: `${sizeText(root)}, version ${layout.version}, fingerprint ${layout.fingerprint}`,
    rows,
    map: mapLines([...spans, ...tail]),
    notes: [
      root.kind === "protocol" &&
        hasCalls(root) &&
        "The map shows a call's frame. Only a call and its reply have a state and an id.",
      rootHasTail(root) && "A pointer's start counts from the first byte of the tail.",
      rows.some(({ part }) => part.isInTail) &&
        "An offset with + counts from the start of an element, which lies in the tail.",
      !isComplete && "Deeper levels are left out: name a nested record to see it.",
    ].filter((note) => note !== false),
  };
}

/** The members of `bits` are their record's own fields, so they come with it. */
function childrenOf(parent: Part): Node[] {
  const parts = parent.inner?.() ?? [];
  return parts.map((part) => ({ part, children: part.role === "bits" ? childrenOf(part) : [] }));
}

/** Opens each level whole or not at all, and gives whether it reached the last. */
function openLevels(top: Node): boolean {
  let level = top.children;
  let rowCount = level.length;
  while (level.length > 0) {
    const opened = new Map<Node, Node[]>();
    for (const node of level) {
      const children = childrenOf(node.part);
      rowCount += children.length;
      if (node.children.length > 0 || children.length === 0) continue;
      if (rowCount > MAX_ROWS) return false;
      opened.set(node, children);
    }
    for (const [node, children] of opened) node.children = children;
    level = [...opened.values()].flat();
  }
  return true;
}

function rowsOf({ part, children }: Node, depth: number, isParentInTail: boolean): Row[] {
  const { offset, size, bits, path, type, role, isInTail = isParentInTail } = part;
  const field = "  ".repeat(depth) + clipped(path, MAX_PATH_LENGTH);
  const place = (isInTail ? "+" : "") + (bits ? `${offset}.${bits.shift}` : `${offset}`);
  const extent = bits ? counted(bits.width, "bit") : role === "tail" ? "any" : `${size}`;
  const row: Row = { part, cells: [place, extent, field, clipped(type, MAX_TYPE_LENGTH)] };
  return [row, ...children.flatMap((child) => rowsOf(child, depth + 1, isInTail))];
}

/** Lists parts that cover each byte once. */
function spansOf({ part, children }: Node): Part[] {
  return part.role === "record" && children.length > 0 ? children.flatMap(spansOf) : [part];
}

/** The arms overlap, so they are drawn as one. Of a protocol with calls, a call's frame is drawn. */
function unionSpans({ part: union, children }: Node): Part[] {
  const parts = children.map(({ part }) => part);
  // The tag, a call's state and id, and padding are what has no name in the schema.
  const unnamed = parts.filter(({ path }) => path.startsWith("("));
  const headEnd = parts.findLastIndex((part) => unnamed.includes(part) && part.role !== "padding");
  const arms = parts.slice(headEnd + 1).filter(({ role }) => role !== "padding");
  const size = arms.reduce((most, arm) => Math.max(most, arm.size), 0);
  const value = size > 0 ? [{ ...union, path: "(value)", offset: arms[0]!.offset, size }] : [];
  return [...unnamed, ...value].sort((a, b) => a.offset - b.offset);
}
