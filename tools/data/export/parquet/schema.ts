// A shape becomes a Parquet schema, and the functions that deal a record's bytes out to its columns.
import {
  armOffset,
  badNumber,
  badValue,
  elementAccess,
  elementsAccess,
  type ElementsShape,
  type EnumLink,
  fieldAccess,
  type FieldShape,
  integerAccess,
  isCoded,
  isLittle,
  isSubByte,
  MAX_TAIL_ELEMENTS,
  nameList,
  type OptionalShape,
  presenceOf,
  presenceSize,
  type RecordShape,
  type RootShape,
  scalarAccess,
  type ScalarType,
  type Shape,
  sizeOf,
  type Tail,
  type UnionShape,
  within,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { ExportOptions } from "../options.js";
import { Column, type Place } from "./column.js";
import { addText, decodedAdder } from "./decoded-values.js";
import { storedAdder } from "./stored-values.js";
import { parquetType, type ParquetType, type SchemaElement, TEXT } from "./types.js";

/** A row is never split, so its values have to fit in memory. The longest list of scalars does. */
const MAX_LIST_VALUES = MAX_TAIL_ELEMENTS;
/** Unions within unions multiply their columns, however small the record is. */
const MAX_COLUMNS = 100_000;

/** Adds the value at `at` to a node's columns. Its first entry in each has the level `repetition`. */
type Add = (view: DataView, at: number, tail: Tail | undefined, repetition: number) => void;

interface SchemaNode {
  /** The node and all below it, in the depth-first order in which Parquet stores them. */
  readonly elements: readonly SchemaElement[];
  readonly columns: readonly Column[];
  readonly add: Add;
}

/** The columns of a record or a union. */
export class Table {
  readonly elements: readonly SchemaElement[];
  readonly columns: readonly Column[];
  readonly #add: Add;
  readonly #rootName: string;
  readonly #options: ExportOptions;
  #columnCount = 0;
  /** The values in the lists of the current row. */
  #listValues = 0;

  constructor(root: RootShape, options: ExportOptions) {
    this.#rootName = root.name;
    this.#options = options;
    const node = this.#rootNode(root, { names: [], definition: 0, repetition: 0 });
    const [top, ...below] = node.elements;
    this.elements = [{ name: "schema", num_children: top!.num_children! }, ...below];
    this.columns = node.columns;
    this.#add = node.add;
  }

  /** Adds the record at `at`, and gives about how many entries that made. */
  addRow(view: DataView, at: number, tail: Tail | undefined): number {
    this.#listValues = 0;
    this.#add(view, at, tail, 0);
    return this.#columnCount + this.#listValues;
  }

  #rootNode(root: RootShape, place: Place): SchemaNode {
    return root.kind === "record" ? this.#recordNode(root, place) : this.#unionNode(root, place);
  }

  #shapeNode(shape: Shape, place: Place, path: string): SchemaNode {
    switch (shape.kind) {
      case "optional":
        return this.#optionalNode(shape, place, path);
      case "array":
      case "list":
      case "tailList":
        return this.#listNode(shape, place, path);
      case "record":
      case "union":
        return nested(this.#rootNode(shape.definition, place), path);
      default:
        return this.#scalarNode(shape, place, path);
    }
  }

  #newColumn(type: ParquetType, place: Place): Column {
    if (++this.#columnCount > MAX_COLUMNS) {
      throw new InputError(
        `${this.#rootName} is too large for Parquet, as it needs over ${MAX_COLUMNS} columns; export it as JSON Lines`,
      );
    }
    return new Column(type, place);
  }

  #scalarNode(shape: ScalarType | EnumLink, place: Place, path: string): SchemaNode {
    const column = this.#newColumn(parquetType(shape, this.#options), place);
    const addStored = storedAdder(shape, column, path);
    const addDecoded = decodedAdder(shape, column, path);
    const { read } = scalarAccess(shape, path);
    return columnNode(column, (view, at, tail, repetition) => {
      column.addPresent(repetition);
      if (!addStored?.(view, at, tail)) addDecoded(read(view, at, tail));
    });
  }

  /** Makes the node of a value that shares its bytes with others, and so needs its own `read`. */
  #bitsNode(
    shape: ScalarType | EnumLink,
    place: Place,
    read: (view: DataView, at: number) => unknown,
  ): SchemaNode {
    const column = this.#newColumn(parquetType(shape, this.#options), place);
    const addDecoded = decodedAdder(shape, column, "");
    return columnNode(column, (view, at, _, repetition) => {
      column.addPresent(repetition);
      addDecoded(read(view, at));
    });
  }

  #fieldNode(field: FieldShape, place: Place, path: string): SchemaNode {
    return field.bits && isCoded(field.type)
      ? this.#bitsNode(field.type, place, fieldAccess(field, path).read)
      : this.#shapeNode(field.type, place, path);
  }

  #recordNode({ name, fields }: RecordShape, place: Place): SchemaNode {
    const nodes = fields.map((field) =>
      this.#fieldNode(field, child(place, field.name), `${name}.${field.name}`),
    );
    const adders = nodes.map(({ add }) => add);
    const offsets = fields.map(({ offset }) => offset);
    return structNode(place, nodes, (view, at, tail, repetition) => {
      for (let i = 0; i < adders.length; i++) adders[i]!(view, at + offsets[i]!, tail, repetition);
    });
  }

  #optionalNode(shape: OptionalShape, place: Place, path: string): SchemaNode {
    const node = this.#nullableNode(shape.value, place, path);
    const { isPresent } = presenceOf(shape, path);
    const skip = presenceSize(shape);
    return {
      ...node,
      add(view, at, tail, repetition) {
        if (isPresent(view, at)) node.add(view, at + skip, tail, repetition);
        else addAbsent(node, repetition, place.definition);
      },
    };
  }

  /** Makes a node that the caller may leave null, with `addAbsent`. */
  #nullableNode(shape: Shape, place: Place, path: string): SchemaNode {
    if (shape.kind === "optional") return this.#optionalNode(shape, place, path);
    const node = this.#shapeNode(shape, { ...place, definition: place.definition + 1 }, path);
    const [top, ...below] = node.elements;
    return { ...node, elements: [{ ...top!, repetition_type: "OPTIONAL" }, ...below] };
  }

  /** Parquet has no unions. `value` has a field for each arm with a type, null unless it is chosen. */
  #unionNode(union: UnionShape, place: Place): SchemaNode {
    const kinds = this.#newColumn(TEXT, child(place, "kind"));
    const valuePlace = child(place, "value");
    const arms = union.arms.map(({ name, number, type }) => ({
      name,
      number,
      node: type && this.#nullableNode(type, child(valuePlace, name), `${union.name}.value`),
    }));
    const nodes = arms.flatMap(({ node }) => node ?? []);
    const byNumber = new Map(arms.map((arm) => [arm.number, arm]));
    const tag = integerAccess(union.tagSize, false, isLittle(union));
    const valueOffset = armOffset(union);
    const add: Add = (view, at, tail, repetition) => {
      const number = tag.read(view, at);
      const chosen = byNumber.get(number) ?? badNumber(number, nameList(arms), union.name);
      kinds.addPresent(repetition);
      addText(kinds.values, chosen.name);
      for (const node of nodes) {
        if (node === chosen.node) node.add(view, at + valueOffset, tail, repetition);
        else addAbsent(node, repetition, place.definition);
      }
    };
    const parts = [columnNode(kinds, add)];
    if (nodes.length > 0) parts.push(structNode(valuePlace, nodes, add));
    return structNode(place, parts, add);
  }

  #listNode(shape: ElementsShape, place: Place, path: string): SchemaNode {
    const { element } = shape;
    const itemPlace = {
      names: [...place.names, "list", "element"],
      definition: place.definition + 1,
      repetition: place.repetition + 1,
    };
    const { find } = elementsAccess(shape, path);
    // An element of less than whole bytes is found by the list's start and its index.
    let listStart = 0;
    const { read } = elementAccess(element);
    const sharesBytes = isCoded(element) && isSubByte(element);
    const item = sharesBytes
      ? this.#bitsNode(element, itemPlace, (view, index) => read(view, listStart, index))
      : this.#shapeNode(element, itemPlace, "");
    const size = sizeOf(element);
    return {
      elements: [
        { ...structElement(place, 1), converted_type: "LIST", logical_type: { type: "LIST" } },
        { name: "list", repetition_type: "REPEATED", num_children: 1 },
        ...item.elements,
      ],
      columns: item.columns,
      add: (outer, at, tail, repetition) => {
        const { view, start, count } = find(outer, at, tail);
        if (count === 0) return addAbsent(item, repetition, place.definition);
        this.#countListValues(count * item.columns.length, path);
        listStart = start;
        let i = 0;
        try {
          for (; i < count; i++)
            item.add(
              view,
              sharesBytes ? i : start + i * size,
              tail,
              i === 0 ? repetition : itemPlace.repetition,
            );
        } catch (error) {
          throw within(error, path, i);
        }
      },
    };
  }

  #countListValues(count: number, path: string): void {
    if ((this.#listValues += count) <= MAX_LIST_VALUES) return;
    const limit = `up to ${MAX_LIST_VALUES} values in the arrays and lists of a row of Parquet`;
    badValue(this.#listValues, limit, path);
  }
}

function child(place: Place, name: string): Place {
  return { ...place, names: [...place.names, name] };
}

function columnNode(column: Column, add: Add): SchemaNode {
  const name = column.place.names.at(-1)!;
  return {
    elements: [{ ...column.type, name, repetition_type: "REQUIRED" }],
    columns: [column],
    add,
  };
}

function structElement({ names }: Place, childCount: number): SchemaElement {
  return { name: names.at(-1) ?? "", repetition_type: "REQUIRED", num_children: childCount };
}

function structNode(place: Place, children: readonly SchemaNode[], add: Add): SchemaNode {
  return {
    elements: [
      structElement(place, children.length),
      ...children.flatMap(({ elements }) => elements),
    ],
    columns: children.flatMap(({ columns }) => columns),
    add,
  };
}

/** Makes the errors of a record or a union name the field that holds it. */
function nested(node: SchemaNode, path: string): SchemaNode {
  return {
    ...node,
    add(view, at, tail, repetition) {
      try {
        node.add(view, at, tail, repetition);
      } catch (error) {
        throw within(error, path);
      }
    },
  };
}

function addAbsent({ columns }: SchemaNode, repetition: number, definition: number): void {
  for (const column of columns) column.addAbsent(repetition, definition);
}
