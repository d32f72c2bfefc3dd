// This module runs an import from end to end: bytes, text, values, records.
import { describeKey } from "../../../runtime/internal/files.js";
import {
  type Codec,
  codecFromLayout,
  type Layout,
  leavesWithin,
  linkLayout,
  type RootShape,
} from "../../../runtime/internal/values.js";
import { blameFile, InputError, namingFile } from "../input-error.js";
import { withCleanUp } from "../interruption.js";
import type { ImportOptions, ImportSink } from "./contract.js";
import { CutText } from "./cut-text.js";
import { type DecodedInput, decodeInput } from "./decoding.js";
import { EncodedRecord } from "./encoded-record.js";
import { formatOf, type ImportFormat, isParquet, type TextFormat } from "./formats.js";
import { InputFile } from "./input-file.js";
import { importJson } from "./json/index.js";
import { checkOutput, openOutput, type Output, type OutputOptions } from "./output.js";
import { importRaw, type RawOptions } from "./raw-input.js";
import { skippingLines } from "./skip-lines.js";

interface ImportRequest extends ImportOptions, OutputOptions, RawOptions {
  readonly text: string;
  readonly out: string;
  readonly layout: Layout;
  readonly format?: ImportFormat | undefined;
  readonly encoding?: string | undefined;
  /** Gets the records so far, and the share of the text that they came from. */
  readonly onProgress?: (count: number, share: number) => void;
}

interface TextRequest extends ImportRequest {
  readonly format: TextFormat | undefined;
  /** Whether the output takes the place of a file. */
  readonly replaces: boolean;
}

/** The reader of each format takes from this what it needs. */
interface ImportJob {
  readonly codec: Codec<unknown>;
  readonly root: RootShape;
  readonly onProgress: (share: number) => void;
}

interface ImportResult {
  readonly count: number;
  readonly warnings: readonly string[];
}

/** Imports a file. Afterwards the output has all of the records, or is as it was. */
export async function importFile(request: ImportRequest): Promise<ImportResult> {
  const replaces = checkOutput(request.out, request) && !request.append;
  if (request.format === "raw") {
    refuseTextFlags(request, "bare records");
    return writeRecords(request, (sink, { codec }) =>
      importRaw(request.text, codec, { ...request, replaces }, sink),
    );
  }
  const file = await InputFile.open(request.text);
  try {
    const format =
      request.format ?? (isParquet(file.name, await file.head()) ? "parquet" : undefined);
    if (format === "parquet") refuseTextFlags(request, "Parquet");
    return await writeRecords(request, async (sink, job) => {
      if (format !== "parquet")
        return importText(file, { ...request, format, replaces }, sink, job);
      const { importParquet } = await import("./parquet/index.js");
      return importParquet(file, job.root, request, sink, job.onProgress);
    });
  } finally {
    await file.close();
  }
}

/** To pass over such a flag would import other rows than the user meant. */
function refuseTextFlags(request: ImportRequest, input: string): void {
  const flags = {
    "--encoding": request.encoding,
    "--delimiter": request.delimiter,
    "--escape": request.escape,
    "--skip-lines": request.skipLines,
    "--no-header": request.noHeader,
    "--keep-empty-rows": request.keepEmptyRows,
  };
  for (const [flag, value] of Object.entries(flags))
    if (value) throw new InputError(`${flag} is for text, and does not apply to ${input}`);
}

/** Gives `read` a sink that leads to the output, and commits what it added if it succeeds. */
async function writeRecords(
  request: ImportRequest,
  read: (sink: ImportSink, job: ImportJob) => Promise<void>,
): Promise<ImportResult> {
  const { out, layout } = request;
  const codec = EncodedRecord.acceptedBy(codecFromLayout<unknown>(layout));
  const root = linkLayout(layout);
  const cutText = new CutText(root);
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  for (const key of request.raw ? request.keys : [])
    if (key.unique) warn(`bare records have no index, so ${describeKey(key)} was not checked`);
  let count = 0;
  const onProgress = (share: number): void => request.onProgress?.(count, share);

  let opened: Output | undefined;
  await withCleanUp(
    () => opened?.close(),
    async () => {
      const output = (opened = namingFile(out, () => openOutput(out, codec, request)));
      const add = (value: unknown): void => {
        try {
          output.append(value);
        } catch (error) {
          throw blameFile(error, out);
        }
        if (!(value instanceof EncodedRecord)) cutText.inspect(value);
        count++;
      };
      await read({ add, warn }, { codec, root, onProgress });
      namingFile(out, () => output.commit());
    },
  );
  return { count, warnings: [...warnings, ...cutText.warnings()] };
}

async function importText(
  file: InputFile,
  request: TextRequest,
  sink: ImportSink,
  { root, onProgress }: ImportJob,
): Promise<void> {
  const { out, encoding, replaces } = request;
  const warn = (message: string): void => sink.warn(message);
  const decoded = await decodeInput(file, {
    encoding,
    allowsNul: leavesWithin(root).some(({ kind }) => kind === "tailString"),
    warn,
    onProgress,
  });
  const input = skippingLines(decoded, request.skipLines ?? 0);
  const format = request.format ?? formatOf(input.name, input.head);
  await readRecords(input, format, root, request, sink);
  // A failed download leaves an empty file. Only in JSON Lines can that also mean no records.
  if (format === "json" && (await isBlank(input))) {
    const [problem, advice] = [
      `${input.name} has no text`,
      "if no records are meant, give --format jsonl",
    ];
    if (replaces) throw new InputError(`${problem}, so ${out} was not replaced; ${advice}`);
    warn(`${problem}; ${advice}`);
  }
}

async function isBlank(input: DecodedInput): Promise<boolean> {
  for await (const chunk of input.chunks())
    if (Buffer.from(chunk).toString().trim() !== "") return false;
  return true;
}

/** Reads text of any format into `sink`. */
export async function readRecords(
  input: DecodedInput,
  format: TextFormat,
  root: RootShape,
  request: ImportOptions,
  sink: ImportSink,
): Promise<void> {
  if (format === "json" || format === "jsonl") return importJson(input, root, request, sink);
  const delimiter = request.delimiter ?? (format === "tsv" ? "\t" : undefined);
  const { importTable } = await import("./table/index.js");
  return importTable(input, root, { ...request, delimiter }, sink);
}
