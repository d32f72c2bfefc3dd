// This module runs an import from end to end: bytes, text, values, records.
import { describeKey } from "../../../runtime/internal/files.js";
import {
  codecFromLayout,
  innermost,
  type Layout,
  linkLayout,
  partsOf,
  type RootShape,
  typesWithin,
} from "../../../runtime/internal/values.js";
import { blameFile, InputError, namingFile } from "../input-error.js";
import { withCleanUp } from "../interruption.js";
import type { ImportOptions, ImportSink } from "./contract.js";
import { CutText } from "./cut-text.js";
import { type DecodedInput, decodeInput } from "./decoding.js";
import { EncodedRecord } from "./encoded-record.js";
import { formatOf, type ImportFormat } from "./formats.js";
import { InputFile } from "./input-file.js";
import { importJson } from "./json/index.js";
import { checkOutput, openOutput, type Output, type OutputOptions } from "./output.js";

interface ImportRequest extends ImportOptions, OutputOptions {
  readonly text: string;
  readonly out: string;
  readonly layout: Layout;
  readonly format?: ImportFormat | undefined;
  readonly encoding?: string | undefined;
  /** Gets the records so far, and the share of the text that they came from. */
  readonly onProgress?: (count: number, share: number) => void;
}

interface ImportResult {
  readonly count: number;
  readonly warnings: readonly string[];
}

/** Imports a file. Afterwards the output has all of the records, or is as it was. */
export async function importFile(request: ImportRequest): Promise<ImportResult> {
  const replaces = checkOutput(request.out, request) && !request.append;
  const file = await InputFile.open(request.text);
  try {
    return await importFrom(file, request, replaces);
  } finally {
    await file.close();
  }
}

async function importFrom(
  file: InputFile,
  request: ImportRequest,
  replaces: boolean,
): Promise<ImportResult> {
  const { out, layout, encoding } = request;
  const codec = EncodedRecord.acceptedBy(codecFromLayout<unknown>(layout));
  const root = linkLayout(layout);
  const cutText = new CutText(root);
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  for (const key of request.raw ? request.keys : [])
    if (key.unique) warn(`bare records have no index, so ${describeKey(key)} was not checked`);
  let count = 0;
  const onProgress = (share: number): void => request.onProgress?.(count, share);
  const input = await decodeInput(file, {
    encoding,
    allowsNul: holdsTailString(root),
    warn,
    onProgress,
  });
  const format = request.format ?? formatOf(input.name, input.head);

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
      await readRecords(input, format, root, request, { add, warn });
      // A failed download leaves an empty file. Only in JSON Lines can that also mean no records.
      if (count === 0 && format === "json" && input.head.trim() === "") {
        const [problem, advice] = [
          `${input.name} has no text`,
          "if no records are meant, give --format jsonl",
        ];
        if (replaces) throw new InputError(`${problem}, so ${out} was not replaced; ${advice}`);
        warn(`${problem}; ${advice}`);
      }
      namingFile(out, () => output.commit());
    },
  );
  return { count, warnings: [...warnings, ...cutText.warnings()] };
}

function holdsTailString(root: RootShape): boolean {
  return typesWithin(root)
    .flatMap(partsOf)
    .some((part) => innermost(part).kind === "tailString");
}

async function readRecords(
  input: DecodedInput,
  format: ImportFormat,
  root: RootShape,
  request: ImportRequest,
  sink: ImportSink,
): Promise<void> {
  if (format === "json" || format === "jsonl") return importJson(input, root, request, sink);
  const delimiter = request.delimiter ?? (format === "tsv" ? "\t" : undefined);
  const { importTable } = await import("./table/index.js");
  return importTable(input, root, { ...request, delimiter }, sink);
}
