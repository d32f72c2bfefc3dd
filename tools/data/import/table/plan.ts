// Binds a header to the schema: which columns are read, and how their values make a record.
import {
  defaultValue,
  hasDefault,
  type RecordShape,
  type RootShape,
  type UnionShape,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import { jsonCell } from "../json/cell.js";
import { enumReader } from "../scalars/index.js";
import { type CellOptions, type Column, emptyCell, fieldColumn } from "./column.js";
import { NULL_MARK } from "./nulls.js";

/** `values` has one value for each of the plan's columns. */
type Assemble = (values: readonly unknown[]) => unknown;

export interface TablePlan {
  readonly columns: readonly Column[];
  readonly assemble: Assemble;
  /** These fields need a column and have none. */
  readonly missing: readonly string[];
}

/** `Paths` are the header's names as the schema spells them. */
type Paths = readonly (string | undefined)[];

/** A nested record is a column for each field, or else JSON in a column of its own name. */
export function columnNames(root: RootShape, prefix = ""): string[] {
  if (root.kind !== "record") return ["kind", "value"];
  return root.fields.flatMap(({ name, type }) => [
    prefix + name,
    ...(type.kind === "record" ? columnNames(type.definition, `${prefix}${name}.`) : []),
  ]);
}

/** A table without a header has these columns, as export writes them. */
export function leafNames(root: RootShape): string[] {
  const names = columnNames(root);
  return names.filter((name, index) => !names[index + 1]?.startsWith(`${name}.`));
}

export function planTable(root: RootShape, paths: Paths, options: CellOptions): TablePlan {
  return root.kind === "record"
    ? planRecord(root, paths, options)
    : planUnion(root, paths, options);
}

function planRecord(root: RecordShape, paths: Paths, options: CellOptions): TablePlan {
  const columns: Column[] = [];
  const missing: string[] = [];
  function assembler({ fields }: RecordShape, prefix: string): Assemble {
    const parts = fields.map((field): Assemble => {
      const path = prefix + field.name;
      const isSpread = paths.some((other) => other?.startsWith(`${path}.`));
      if (paths.includes(path) && !isSpread) {
        const slot = columns.push(fieldColumn(field, path, paths.indexOf(path), options)) - 1;
        return (values) => values[slot];
      }
      if (field.type.kind === "record") return assembler(field.type.definition, `${path}.`);
      if (!hasDefault(field)) missing.push(path);
      const value = hasDefault(field) ? defaultValue(field) : undefined;
      return () => value;
    });
    const names = fields.map(({ name }) => name);
    const template = Object.fromEntries<unknown>(names.map((name) => [name, null]));
    return (values) => {
      const record = { ...template };
      for (let i = 0; i < names.length; i++) record[names[i]!] = parts[i]!(values);
      return record;
    };
  }
  return { assemble: assembler(root, ""), columns, missing };
}

function planUnion({ arms }: UnionShape, paths: Paths, options: CellOptions): TablePlan {
  const [kindIndex, valueIndex] = [paths.indexOf("kind"), paths.indexOf("value")];
  const readKind = enumReader({ members: arms });
  const readers = new Map<unknown, (text: string) => unknown>(
    arms.map(({ name, type }) => {
      if (!type) return [name, readNothing];
      const read = jsonCell(type, options, options.onExtraKey);
      const whenEmpty = type.kind === "optional" ? () => null : emptyCell;
      return [name, (text) => (text === "" || text === NULL_MARK ? whenEmpty() : read(text))];
    }),
  );
  const columns: Column[] = [
    {
      index: kindIndex,
      path: "kind",
      isText: false,
      read: ({ cells }) => readKind(cells[kindIndex]!),
    },
    {
      index: valueIndex,
      path: "value",
      isText: false,
      read: ({ cells }) => readers.get(readKind(cells[kindIndex]!))!(cells[valueIndex]!.trim()),
    },
  ];
  return {
    columns,
    assemble: ([kind, value]) => (value === undefined ? { kind } : { kind, value }),
    missing: columns.filter(({ index }) => index < 0).map(({ path }) => path),
  };
}

function readNothing(text: string): undefined {
  if (text === "" || text === "null" || text === NULL_MARK) return undefined;
  throw new InputError("this kind has no value, so the cell must be empty");
}
