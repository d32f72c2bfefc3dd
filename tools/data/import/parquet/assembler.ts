// This module puts rows back together from the entries of their leaves.
import type { Leaf, ParquetColumn } from "./columns.js";
import type { LeafCursor } from "./pages.js";

function leavesOf(column: ParquetColumn): Leaf[] {
  if (column.kind === "leaf") return [column];
  return column.kind === "list" ? leavesOf(column.item) : column.children.flatMap(leavesOf);
}

/**
 * Gives a function that takes the column's next value from the cursors. That is null, a leaf's stored
 * value, or an array of a list's items or of a struct's children. What has no cursor is null.
 */
export function assembler(
  column: ParquetColumn,
  cursors: ReadonlyMap<Leaf, LeafCursor>,
): () => unknown {
  const below = leavesOf(column).flatMap((leaf) => cursors.get(leaf) ?? []);
  const [first] = below;
  if (!first) return () => null;
  const skip = (value: unknown): unknown => {
    const { definition } = first;
    for (const cursor of below) cursor.skip(definition);
    return value;
  };
  const present = ((): (() => unknown) => {
    switch (column.kind) {
      case "leaf":
        return () => first.take();
      case "struct": {
        const children = column.children.map((child) => assembler(child, cursors));
        return () => children.map((next) => next());
      }
      case "list": {
        const next = assembler(column.item, cursors);
        return () => {
          if (first.definition === column.definition) return skip([]);
          const items = [next()];
          while (first.repetition === column.repetition) items.push(next());
          return items;
        };
      }
    }
  })();
  return () => (first.definition < column.definition ? skip(null) : present());
}
