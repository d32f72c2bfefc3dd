// `export --follow`, which goes on printing as records are committed.
import type { Layout } from "../../runtime/internal/values.js";
import { EXPORT_FORMATS } from "../data/export/formats.js";
import { followedSources } from "../data/followed-sources.js";
import { type InputArgs, openWithSchema } from "./export-input.js";
import { type Outcome, UsageError } from "./outcome.js";
import { printNote } from "./terminal.js";

/** `out` is the file that the call names for its output, if that is not standard output. */
export async function followExport(
  args: InputArgs,
  format: keyof typeof EXPORT_FORMATS,
  out: string | undefined,
): Promise<Outcome> {
  if (format === "parquet")
    throw new UsageError("--follow writes JSON Lines or CSV, since Parquet needs an end");
  if (args.raw) throw new UsageError("--follow is for record files, not for --raw");
  if (args.salvage) throw new UsageError("give --follow or --salvage, not both");
  if (out !== undefined) {
    throw new UsageError(
      `--out waits for the export's end, which --follow never reaches; use \`--format ${format} > ${out}\``,
    );
  }
  const { file, inSchema } = await openWithSchema(args);
  const first = file.store.layout;

  function layoutFor(stored: Layout): Layout {
    if (inSchema) return inSchema(stored);
    if (format === "jsonl" || stored.fingerprint === first.fingerprint) return stored;
    printNote(
      `warning: ${file.name} now has another layout, but the CSV keeps its columns and their types, so new fields are left out and longer text is cut; export it again to get all`,
    );
    return first;
  }

  const encode = await EXPORT_FORMATS[format]();
  async function* output(): AsyncGenerator<string | Uint8Array> {
    for (const source of followedSources(file, { ...args, layoutFor })) yield* encode(source);
  }
  return { output: output() };
}
