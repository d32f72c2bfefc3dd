// A shape becomes a Parquet schema, and the function that makes a decoded value fit it.
import {
  type ElementsShape,
  fieldAccess,
  hasTail,
  type RecordShape,
  rootAccess,
  rootHasTail,
  type RootShape,
  type Shape,
  type Tail,
  type UnionShape,
  within,
} from "../../../../runtime/internal/values.js";
import {
  type Convert,
  parquetType,
  type ParquetType,
  type SchemaElement,
  TEXT,
} from "./scalars.js";

interface SchemaNode {
  readonly element: SchemaElement;
  readonly children: readonly SchemaNode[];
  readonly convert: Convert;
  /** One value holds at most this many scalars, which is infinite for a list without a bound. */
  readonly maxValues: number;
}

/** A column is a node at the top of the schema. */
export interface Column extends SchemaNode {
  readonly hasTail: boolean;
  /** Turns a record's bytes into what the writer takes. Columns take a tail's content in their order. */
  read(view: DataView, at: number, tail?: Tail): unknown;
}

type Struct = Record<string, unknown>;

export function columnsOf(root: RootShape): Column[] {
  if (root.kind === "record") {
    return root.fields.map((field) => {
      const path = `${root.name}.${field.name}`;
      const { read } = fieldAccess(field, path);
      const node = shapeNode(field.type, field.name);
      const { offset } = field;
      return {
        ...node,
        hasTail: hasTail(field.type),
        read: (view, at, tail) => convertIn(path, node, read(view, at + offset, tail)),
      };
    });
  }
  const { read } = rootAccess(root);
  const union = unionNode(root, root.name);
  const path = `${root.name}.value`;
  return union.children.map((node) => ({
    ...node,
    hasTail: rootHasTail(root),
    read(view, at, tail) {
      // Each of a union's columns reads the whole value.
      if (tail) tail.next = tail.start;
      return (convertIn(path, union, read(view, at, tail)) as Struct)[node.element.name];
    },
  }));
}

/** Converts a column's value, and names the column if Parquet cannot hold it. */
function convertIn(path: string, { convert }: SchemaNode, value: unknown): unknown {
  try {
    return convert(value);
  } catch (error) {
    throw within(error, path);
  }
}

/** Lists the tree in the depth-first order in which Parquet stores it. */
export function schemaElements({ element, children }: SchemaNode): SchemaElement[] {
  return [element, ...children.flatMap(schemaElements)];
}

function shapeNode(shape: Shape, name: string): SchemaNode {
  switch (shape.kind) {
    case "optional":
      return optionalNode(shapeNode(shape.value, name));
    case "array":
    case "list":
    case "tailList":
      return listNode(shape, name);
    case "record":
      return recordNode(shape.definition, name);
    case "union":
      return unionNode(shape.definition, name);
    default:
      return leafNode(parquetType(shape), name);
  }
}

function leafNode({ element, convert = (value) => value }: ParquetType, name: string): SchemaNode {
  return {
    element: { ...element, name, repetition_type: "REQUIRED" },
    children: [],
    convert,
    maxValues: 1,
  };
}

function optionalNode(node: SchemaNode): SchemaNode {
  return {
    ...node,
    element: { ...node.element, repetition_type: "OPTIONAL" },
    convert: (value) => (value === null || value === undefined ? null : node.convert(value)),
  };
}

function structNode(name: string, children: readonly SchemaNode[]): SchemaNode {
  return {
    element: { name, repetition_type: "REQUIRED", num_children: children.length },
    children,
    convert(value) {
      const struct = value as Struct;
      for (const { element, convert } of children)
        struct[element.name] = convert(struct[element.name]);
      return struct;
    },
    maxValues: children.reduce((sum, child) => sum + child.maxValues, 0),
  };
}

function recordNode(record: RecordShape, name: string): SchemaNode {
  return structNode(
    name,
    record.fields.map((field) => shapeNode(field.type, field.name)),
  );
}

/** Parquet has no unions. `value` has a field for each arm with a value, null unless it is chosen. */
function unionNode(union: UnionShape, name: string): SchemaNode {
  const kindNode = leafNode(TEXT, "kind");
  const arms = union.arms.flatMap((arm) =>
    arm.type ? optionalNode(shapeNode(arm.type, arm.name)) : [],
  );
  if (arms.length === 0) return structNode(name, [kindNode]);
  const node = structNode(name, [kindNode, structNode("value", arms)]);
  return {
    ...node,
    convert(chosen) {
      const { kind, value } = chosen as { kind: string; value?: unknown };
      // With a prototype, an arm named `valueOf` would never look absent.
      const values = Object.create(null) as Struct;
      values[kind] = value;
      return node.convert({ kind, value: values });
    },
  };
}

function listNode(shape: ElementsShape, name: string): SchemaNode {
  const item = shapeNode(shape.element, "element");
  const list = structNode("list", [item]);
  const outer = structNode(name, [
    { ...list, element: { ...list.element, repetition_type: "REPEATED" } },
  ]);
  return {
    ...outer,
    element: { ...outer.element, converted_type: "LIST", logical_type: { type: "LIST" } },
    convert: (items) => Array.from(items as Iterable<unknown>, item.convert),
    maxValues: shape.kind === "tailList" ? Infinity : shape.length * item.maxValues,
  };
}
