// The schema and record that a call names. This loads the parser, so commands import it late.
import type { KnownLayouts } from "../../runtime/internal/files.js";
import { type Layout, rootOf, type RootShape } from "../../runtime/internal/values.js";
import { InputError } from "../data/input-error.js";
import {
  type Diagnostic,
  didYouMean,
  isFolder,
  SchemaError,
} from "../../compiler/internal/basics.js";
import {
  analyse,
  removedFieldsOf,
  rootShapes,
  type SchemaModule,
} from "../../compiler/internal/analysis.js";
import { UsageError } from "./outcome.js";

const MAX_NAMES_LISTED = 12;

interface OpenSchema {
  readonly file: string;
  /** The file, all that it imports, and their lock files, which may not exist. */
  readonly paths: readonly string[];
  readonly homes: Map<Layout, { module: SchemaModule; root: RootShape }>;
  readonly declared: readonly Layout[];
  readonly imported: readonly Layout[];
  readonly warnings: readonly Diagnostic[];
}

/** Checks the schema that a command names, and throws if it has an error. */
export function openSchema(file: string): OpenSchema {
  if (isFolder(file)) throw new InputError(`${file}: expected a schema file, found a folder`);
  const { reporter, modules, dependencies } = analyse([file]);
  if (reporter.hasFailed()) throw new SchemaError(reporter.diagnostics());
  const homes: OpenSchema["homes"] = new Map();
  const [declared = [], ...imported] = modules.map((module) =>
    rootShapes(module.items).map((root) => {
      const layout = module.table.layoutOf(root, module.version);
      homes.set(layout, { module, root });
      return layout;
    }),
  );
  return {
    file,
    paths: dependencies,
    homes,
    declared,
    imported: imported.flat(),
    warnings: reporter.diagnostics(),
  };
}

/** The named layout, or without a name all that the file declares. There is at least one. */
export function selectLayouts(schema: OpenSchema, name: string | undefined): readonly Layout[] {
  const { file, declared, imported } = schema;
  if (name === undefined) {
    if (declared.length === 0) throw new InputError(`${file} declares no record`);
    return declared;
  }
  const known = [...declared, ...imported];
  const found = known.find((layout) => layout.name === name);
  if (found) return [found];
  const names = known.map((layout) => layout.name);
  const hint = didYouMean(name, names) ?? `It has ${listNames(known) || "none"}.`;
  throw new InputError(`${file} has no record \`${name}\`. ${hint}`);
}

/** The named layout, or without a name that of the file's only record, or else of its only type. */
export function selectLayout(schema: OpenSchema, name: string | undefined): Layout {
  const layouts = selectLayouts(schema, name);
  const records = layouts.filter((layout) => layout.types[layout.name]?.kind === "record");
  const [only, ...others] = records.length > 0 ? records : layouts;
  if (only && others.length === 0) return only;
  throw new UsageError(`${schema.file} has ${listNames(layouts)}: name one with --record`);
}

/** Without a name, the record that has the stored one's name, or had it, or took it over. */
export function matchingLayout(
  schema: OpenSchema,
  name: string | undefined,
  stored: Layout,
): Layout {
  const known = name === undefined ? [...schema.declared, ...schema.imported] : [];
  const formerNames = (layout: Layout): readonly string[] => rootOf(layout).was ?? [];
  return (
    known.find((layout) => layout.name === stored.name) ??
    known.find((layout) => formerNames(layout).includes(stored.name)) ??
    known.find((layout) => formerNames(stored).includes(layout.name)) ??
    selectLayout(schema, name)
  );
}

/** One of the schema's layouts, with its keys and what its lock file knows of the earlier ones. */
export function knownLayouts({ homes }: OpenSchema, layout: Layout): KnownLayouts {
  const { module, root } = homes.get(layout)!;
  return {
    layout,
    history: module.history.get(root.name) ?? [],
    $removed: removedFieldsOf(module, root),
    $keys: module.notes.keys.get(root) ?? [],
  };
}

function listNames(layouts: readonly Layout[]): string {
  const names = layouts.slice(0, MAX_NAMES_LISTED).map(({ name }) => name);
  return names.join(", ") + (layouts.length > names.length ? ", …" : "");
}
