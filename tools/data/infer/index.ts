// This module infers a schema from end to end: it surveys the text, writes the schema, and tries it.
import path from "node:path";
import { analyse, formatSchema, rootShapes } from "../../../compiler/internal/analysis.js";
import { Reporter, SchemaError, Source } from "../../../compiler/internal/basics.js";
import { codecFromLayout, type Layout, linkLayout } from "../../../runtime/internal/values.js";
import { InputError } from "../input-error.js";
import type { TextOptions } from "../import/contract.js";
import { type DecodedInput, decodeInput } from "../import/decoding.js";
import { EncodedRecord } from "../import/encoded-record.js";
import { formatOf } from "../import/formats.js";
import { readRecords } from "../import/index.js";
import { InputFile } from "../import/input-file.js";
import { skippingLines } from "../import/skip-lines.js";
import { isStandardInput } from "../standard-streams.js";
import { surveyJson } from "./json.js";
import { type Draft, draftSchema } from "./schema.js";
import { surveyTable } from "./table.js";

const DRAFT_PATH = "inferred.fixrec";

interface InferRequest extends TextOptions {
  readonly text: string;
  /** The record's name, which is otherwise made from the file's. */
  readonly record?: string | undefined;
}

interface Inference {
  readonly schema: string;
  /** Import needs this name if the schema has several records. */
  readonly record: string | undefined;
  /** Import takes the text with these options. */
  readonly options: TextOptions;
  readonly warnings: readonly string[];
}

/** Gives a formatted schema, with which an import of the text has just succeeded. */
export async function inferSchema(request: InferRequest): Promise<Inference> {
  const file = await InputFile.open(request.text);
  try {
    return await inferFrom(file, request);
  } finally {
    await file.close();
  }
}

async function inferFrom(file: InputFile, request: InferRequest): Promise<Inference> {
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  const { encoding } = request;
  const decoded = await decodeInput(file, { encoding, allowsNul: true, warn, onProgress() {} });
  const input = skippingLines(decoded, request.skipLines ?? 0);
  const format = request.format ?? formatOf(input.name, input.head);
  const survey = format === "json" || format === "jsonl" ? surveyJson : surveyTable;
  const delimiter = request.delimiter ?? (format === "tsv" ? "\t" : undefined);
  const { fields, needs } = await survey(input, { ...request, delimiter }, (message) =>
    warn(`${input.name}: ${message}`),
  );
  if (fields.length === 0) throw new InputError(`${input.name}: it has no column or key`);

  const stem = isStandardInput(request.text) ? "" : path.parse(request.text).name;
  const draft = draftSchema(request.record ?? stem, fields);
  const { schema, layout, recordCount } = compile(draft);
  const options = { ...request, ...needs };
  await tryImport(skippingLines(decoded, options.skipLines ?? 0), layout, options, warn);
  const record = recordCount > 1 ? draft.rootName : undefined;
  return { schema, record, options, warnings: [...warnings] };
}

function compile(draft: Draft): { schema: string; layout: Layout; recordCount: number } {
  const schema = formatSchema(new Source(DRAFT_PATH, draft.text), new Reporter()) ?? draft.text;
  const overlay = new Map([[path.resolve(DRAFT_PATH), schema]]);
  const { reporter, modules } = analyse([...overlay.keys()], { overlay });
  if (reporter.hasFailed()) throw new SchemaError(reporter.diagnostics());
  const { items, table, version } = modules[0]!;
  const roots = rootShapes(items);
  const root = roots.find(({ name }) => name === draft.rootName)!;
  return { schema, layout: table.layoutOf(root, version), recordCount: roots.length };
}

/** Reads and encodes every record, and keeps none. So import has the last word, and its warnings. */
async function tryImport(
  input: DecodedInput,
  layout: Layout,
  options: TextOptions,
  warn: (message: string) => void,
): Promise<void> {
  const { serialize } = codecFromLayout<unknown>(layout);
  const add = (value: unknown): void => void (value instanceof EncodedRecord || serialize(value));
  const format = options.format ?? formatOf(input.name, input.head);
  await readRecords(input, format, linkLayout(layout), options, { add, warn });
}
