// From the options of `export` to its records. The parser is loaded only for --schema.
import { type RawRange, refuseLostRenames } from "../../runtime/internal/files.js";
import type { Layout } from "../../runtime/internal/values.js";
import { DamageList } from "../data/damage.js";
import { namingFile } from "../data/input-error.js";
import { rawSource } from "../data/raw-source.js";
import type { RecordSource } from "../data/record-source.js";
import { faultsOf, openStoredFile, type StoredFile } from "../data/stored-file.js";
import { storedSource } from "../data/stored-source.js";
import { counted } from "../report/wording.js";
import { UsageError } from "./outcome.js";
import { printNote } from "./terminal.js";

/** The options of `export` that choose its records. */
export interface InputArgs extends RawRange {
  readonly file: string;
  readonly raw: boolean | undefined;
  readonly schema: string | undefined;
  readonly record: string | undefined;
  readonly start: number | undefined;
  readonly salvage: boolean | undefined;
}

interface ExportInput {
  readonly source: RecordSource;
  /** The files that the records depend on. */
  readonly inputs: readonly string[];
  /** To be read after the records. */
  readonly notes?: Iterable<string>;
}

/** Opens the records that `export` is to read. */
export function openExportInput(args: InputArgs): Promise<ExportInput> {
  return args.raw ? openRaw(args) : openStored(args);
}

async function openRaw(args: InputArgs): Promise<ExportInput> {
  if (args.schema === undefined) {
    throw new UsageError(
      "--raw reads bare records, and needs --schema to know what the bytes mean",
    );
  }
  if (args.salvage) throw new UsageError("--salvage is for record files, not for --raw");
  const { openSchema, selectLayout } = await import("./schema.js");
  const schema = openSchema(args.schema);
  const layout = selectLayout(schema, args.record);
  const source = rawSource(args.file, layout, args, (message) => {
    printNote(`warning: ${message}`);
  });
  return { source, inputs: [args.file, ...schema.paths] };
}

async function openStored(args: InputArgs): Promise<ExportInput> {
  const { start, count, salvage } = args;
  const { file, inSchema, inputs } = await openWithSchema(args);
  const damage = salvage ? new DamageList() : undefined;
  const source = storedSource(file, {
    start,
    count,
    layout: inSchema?.(file.store.layout),
    damage,
  });
  return { source, inputs, notes: damage ? lossNotes(file, damage) : [] };
}

interface FileWithSchema {
  readonly file: StoredFile;
  /** With `--schema`, gives its layout for the records of a file that has `stored`. */
  readonly inSchema?: (stored: Layout) => Layout;
  readonly inputs: readonly string[];
}

/** Opens a record file, and the schema to read it in if the call names one. */
export async function openWithSchema(
  args: Partial<InputArgs> & Pick<InputArgs, "file">,
): Promise<FileWithSchema> {
  if (args.offset !== undefined) {
    throw new UsageError("--offset needs --raw; in a record file, --start skips records");
  }
  if (args.record !== undefined && args.schema === undefined) {
    throw new UsageError("--record needs --schema");
  }
  const file = openStoredFile(args.file, { salvage: args.salvage });
  if (args.schema === undefined) return { file, inputs: [args.file] };
  const { knownLayouts, matchingLayout, openSchema } = await import("./schema.js");
  const schema = openSchema(args.schema);
  let layout: Layout | undefined;
  function inSchema(stored: Layout): Layout {
    layout ??= matchingLayout(schema, args.record, stored);
    const known = knownLayouts(schema, layout);
    namingFile(file.name, () => refuseLostRenames(stored, known));
    return layout;
  }
  return { file, inSchema, inputs: [args.file, ...schema.paths] };
}

function* lossNotes(file: StoredFile, damage: DamageList): Generator<string> {
  for (const fault of [...faultsOf(file), ...damage.lines()]) yield `${file.name}: ${fault}`;
  if (damage.count > 0) yield `${file.name}: left out ${counted(damage.count, "damaged record")}`;
}
