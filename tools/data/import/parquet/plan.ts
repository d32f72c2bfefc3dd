// This module binds a file's columns to the schema: which leaves are read, and how their values make
// a record. A column that cannot fit its field is refused here, before any row is read.
import {
  badValue,
  defaultValue,
  describe,
  type ElementsShape,
  type FieldShape,
  hasDefault,
  type RecordShape,
  type RootShape,
  type Shape,
  spell,
  type UnionShape,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import type { ImportOptions } from "../contract.js";
import type { OnExtraKey } from "../extras.js";
import { jsonCell } from "../json/cell.js";
import { typedArrayMaker } from "../json/values.js";
import { checkRenamedExist, checkRenames, matchNames, renamed } from "../names.js";
import { enumReader } from "../scalars/index.js";
import { columnNames } from "../table/plan.js";
import { inPart, valueFault } from "../value-faults.js";
import type { Leaf, ParquetColumn, Struct } from "./columns.js";
import { type Convert, leafType, scalarConverter } from "./scalars.js";

const RENAME_ADVICE = ", and --column NAME=FIELD gives one to a field";

interface Listeners {
  readonly onExtraColumn: (path: string, owner: RootShape) => void;
  readonly onExtraKey: OnExtraKey;
  /** Takes the error of a column at the top of the file, after which the row's other columns are still read. */
  readonly onBadValue: (error: unknown) => void;
}

export class ParquetPlan {
  /** Only these leaves need to be read. */
  readonly leaves = new Set<Leaf>();
  /** Takes an assembled row. Throws a FixrecError whose path is the column's, as in `.lines[3].id`. */
  readonly convert: Convert;
  /** This gives the column at the top of the file for each field's path. */
  readonly columnOfField = new Map<string, string>();
  readonly #options: ImportOptions;
  readonly #listeners: Listeners;

  constructor(columns: Struct, root: RootShape, options: ImportOptions, listeners: Listeners) {
    this.#options = options;
    this.#listeners = listeners;
    checkRenames(options.columns, columnNames(root));
    checkRenamedExist(
      options.columns,
      columns.children.map(({ name }) => name),
    );
    this.convert =
      root.kind === "record" ? this.#record(columns, root, "") : this.#union(columns, root, "");
  }

  /** A null stands for `fallback`, if the type is not optional. */
  #column(column: ParquetColumn, shape: Shape, path: string, fallback?: unknown): Convert {
    const isOptional = shape.kind === "optional";
    const convert = this.#present(column, isOptional ? shape.value : shape, path);
    const whenNull = isOptional ? null : fallback;
    return (value) => {
      if (value !== null) return convert(value);
      if (whenNull !== undefined) return whenNull;
      throw new InputError("the value is null, and the field is not optional and has no default");
    };
  }

  #present(column: ParquetColumn, shape: Shape, path: string): Convert {
    if (column.element.logical_type?.type === "VARIANT")
      throw misfit(path, "import does not read Parquet's VARIANT; cast it to JSON");
    if (column.kind === "leaf") return this.#leaf(column, shape, path);
    if (column.kind === "struct") {
      if (shape.kind === "record") return this.#record(column, shape.definition, path);
      if (shape.kind === "union") return this.#union(column, shape.definition, path);
    } else if (shape.kind === "array" || shape.kind === "list" || shape.kind === "tailList") {
      return this.#list(column.item, shape, path);
    }
    throw misfit(path, `it is a ${column.kind}, and the field is ${spell(shape)}`);
  }

  #leaf(leaf: Leaf, shape: Shape, path: string): Convert {
    this.leaves.add(leaf);
    // Data frames give this type to a column of nothing but nulls, which fits any field.
    if (leaf.element.logical_type?.type === "NULL") return (value) => badValue(value, "null", "");
    try {
      switch (shape.kind) {
        case "array":
        case "list":
        case "tailList":
        case "optional":
        case "record":
        case "union": {
          const { kind, text } = leafType(leaf.element);
          if (kind !== "text")
            throw new InputError(`it holds single values, and the field is ${spell(shape)}`);
          const read = jsonCell(shape, this.#options, this.#listeners.onExtraKey);
          return (stored) => read(text(stored));
        }
        default:
          return scalarConverter(leaf.element, shape, this.#options);
      }
    } catch (error) {
      throw error instanceof InputError ? misfit(path, error.message) : error;
    }
  }

  #list(item: ParquetColumn, shape: ElementsShape, path: string): Convert {
    const convert = this.#column(item, shape.element, path);
    const toTyped = shape.typed ? typedArrayMaker(shape) : undefined;
    return (stored) => {
      const items = (stored as unknown[]).map((value, index) => inPart(convert, value, "", index));
      return toTyped ? toTyped(items) : items;
    };
  }

  /** As in a table, a nested record's field may also be a column named `a.b`. */
  #record({ children }: Struct, record: RecordShape, path: string): Convert {
    const given = children.map(({ name }) => name);
    const matches = this.#match(children, columnNames(record), path);
    const unused = new Set(given.keys());
    const missing: string[] = [];
    const fieldPart = (field: FieldShape, prefix: string): Convert => {
      const fieldPath = prefix + field.name;
      const index = matches.indexOf(fieldPath);
      const fallback = hasDefault(field) ? defaultValue(field) : undefined;
      if (index < 0) {
        if (field.type.kind === "record") return fields(field.type.definition, `${fieldPath}.`);
        if (fallback === undefined) missing.push(joined(path, fieldPath));
        return () => fallback;
      }
      const child = children[index]!;
      unused.delete(index);
      const convert = this.#column(child, field.type, joined(path, child.name), fallback);
      const step = `.${child.name}`;
      const part: Convert = (values) => inPart(convert, (values as unknown[])[index], step);
      if (path !== "") return part;
      this.columnOfField.set(fieldPath, child.name);
      return (values) => {
        try {
          return part(values);
        } catch (error) {
          return this.#listeners.onBadValue(error);
        }
      };
    };
    const fields = (owner: RecordShape, prefix: string): Convert => {
      const parts = owner.fields.map((field) => [field.name, fieldPart(field, prefix)] as const);
      const template = Object.fromEntries<unknown>(parts.map(([name]) => [name, null]));
      return (values) => {
        const value = { ...template };
        for (const [name, convert] of parts) value[name] = convert(values);
        return value;
      };
    };
    const convert = fields(record, "");
    const extra = [...unused].map((index) => joined(path, given[index]!));
    // With no column at all, every row would become a record of defaults.
    const lacking = unused.size < given.length || missing.length > 0 ? missing : ["any field"];
    if (lacking.length > 0) {
      const others = extra.map((name) => describe(name)).join(", ");
      const hint = others
        ? `; its other columns are ${others}${path === "" ? RENAME_ADVICE : ""}`
        : "";
      throw new InputError(`it has no column for ${lacking.join(", ")} of ${record.name}${hint}`);
    }
    for (const name of extra) this.#listeners.onExtraColumn(name, record);
    return convert;
  }

  /** A union is a struct of `kind` and `value`, which has a column for each arm with a type. */
  #union({ children }: Struct, union: UnionShape, path: string): Convert {
    const { name, arms } = union;
    const parts = this.#matchOrWarn(children, ["kind", "value"], union, path);
    const [kindIndex, valueIndex] = [parts.indexOf("kind"), parts.indexOf("value")];
    const [kindColumn, valueColumn] = [children[kindIndex], children[valueIndex]];
    if (kindColumn?.kind !== "leaf" || (valueColumn && valueColumn.kind !== "struct")) {
      const cause = `${name} needs a column "kind", and a struct "value" with a column for each arm`;
      throw path === "" ? new InputError(cause) : misfit(path, cause);
    }
    const kindText = this.#column(kindColumn, { kind: "tailString" }, joined(path, "kind"));
    const readKind = enumReader({ members: arms });
    const kindOf: Convert = (stored) => readKind(kindText(stored) as string);
    const armColumns = valueColumn?.children ?? [];
    const types = new Map(arms.flatMap(({ name, type }) => (type ? [[name, type] as const] : [])));
    const armNames = this.#matchOrWarn(armColumns, [...types.keys()], union, joined(path, "value"));
    const converters = armColumns.map((column, index) => {
      const type = types.get(armNames[index] ?? "");
      return type && this.#column(column, type, joined(path, `value.${column.name}`));
    });
    return (stored) => {
      const values = stored as unknown[];
      const kind = inPart(kindOf, values[kindIndex], ".kind") as string;
      const held = (values[valueIndex] ?? []) as unknown[];
      const index = armNames.indexOf(kind);
      const stray = held.findIndex((value, other) => value !== null && other !== index);
      if (stray >= 0) throw valueFault(`the kind is ${kind}, but ${armNames[stray]} has a value`);
      if (!types.has(kind)) return { kind };
      if (index < 0) throw valueFault(`there is no column for the arm ${kind}`);
      const step = `.value.${armColumns[index]!.name}`;
      return { kind, value: inPart(converters[index]!, held[index] ?? null, step) };
    };
  }

  /** Gives the wanted name that each column stands for. `--column` names those at the top. */
  #match(
    columns: readonly ParquetColumn[],
    wanted: readonly string[],
    path: string,
  ): (string | undefined)[] {
    const renames = path === "" ? this.#options.columns : undefined;
    return matchNames(
      columns.map(({ name }) => renamed(name, renames)),
      wanted,
    );
  }

  /** Matches columns, and warns of those that are left over. */
  #matchOrWarn(
    columns: readonly ParquetColumn[],
    wanted: readonly string[],
    owner: RootShape,
    path: string,
  ): (string | undefined)[] {
    const matches = this.#match(columns, wanted, path);
    columns.forEach(({ name }, index) => {
      if (matches[index] === undefined) this.#listeners.onExtraColumn(joined(path, name), owner);
    });
    return matches;
  }
}

function joined(path: string, name: string): string {
  return path === "" ? name : `${path}.${name}`;
}

function misfit(path: string, cause: string): InputError {
  return new InputError(`column ${describe(path)}: ${cause}`);
}
