// A Parquet schema becomes a tree of lists, structs and leaves.
//
// Parquet stores only the leaves. Each entry of a leaf has a definition level, which counts the
// optional and repeated nodes above it that are present, and a repetition level, which says in which
// list it starts a new item.
import type { SchemaElement, SchemaTree } from "hyparquet";

interface Node {
  readonly name: string;
  readonly element: SchemaElement;
  /** The node is null in an entry whose definition level is below this. */
  readonly definition: number;
}

export interface Leaf extends Node {
  readonly kind: "leaf";
  /** The path leads from the schema's root to the leaf. */
  readonly schemaPath: SchemaTree[];
  /** Each row group has the leaf's chunk at this index. */
  readonly index: number;
}

export interface List extends Node {
  readonly kind: "list";
  readonly item: ParquetColumn;
  /** An entry with this repetition level starts a further item. */
  readonly repetition: number;
}

export interface Struct extends Node {
  readonly kind: "struct";
  readonly children: readonly ParquetColumn[];
}

export type ParquetColumn = Leaf | List | Struct;

/** Gives the columns of a file as one struct. A map is a list of structs of `key` and `value`. */
export function columnTree(root: SchemaTree): Struct {
  let leafCount = 0;
  function column(path: SchemaTree[], definition: number, repetition: number): ParquetColumn {
    const { element } = path.at(-1)!;
    const { name, repetition_type: occurs } = element;
    if (occurs === "REQUIRED") return content(path, definition, repetition);
    if (occurs === "OPTIONAL") return content(path, definition + 1, repetition);
    if (occurs !== "REPEATED")
      throw new Error("a column is neither required, optional nor repeated");
    const item = content(path, definition + 1, repetition + 1);
    return { kind: "list", name, element, definition, repetition: repetition + 1, item };
  }
  function content(path: SchemaTree[], definition: number, repetition: number): ParquetColumn {
    const tree = path.at(-1)!;
    const { element, children } = tree;
    const node = { name: element.name, element, definition };
    if (typeof node.name !== "string") throw new Error("a column has no name");
    if (children.length === 0)
      return { ...node, kind: "leaf", schemaPath: path, index: leafCount++ };
    if (!isListWrapper(tree)) {
      const columns = children.map((child) => column([...path, child], definition, repetition));
      return { ...node, kind: "struct", children: columns };
    }
    const repeated = children[0]!;
    const item = wrapsItem(repeated, node.name)
      ? column([...path, repeated, repeated.children[0]!], definition + 1, repetition + 1)
      : content([...path, repeated], definition + 1, repetition + 1);
    return { ...node, kind: "list", repetition: repetition + 1, item };
  }
  const children = root.children.map((child) => column([root, child], 0, 0));
  return { kind: "struct", name: "", element: root.element, definition: 0, children };
}

function isListWrapper({ element, children }: SchemaTree): boolean {
  const annotation = element.logical_type?.type ?? element.converted_type;
  const isAnnotated = ["LIST", "MAP", "MAP_KEY_VALUE"].some((name) => name === annotation);
  return (
    isAnnotated && children.length === 1 && children[0]!.element.repetition_type === "REPEATED"
  );
}

/** Older writers repeat the item itself, and the format tells those by these names. */
function wrapsItem({ element: { name }, children }: SchemaTree, listName: string): boolean {
  return children.length === 1 && name !== "array" && name !== `${listName}_tuple`;
}
