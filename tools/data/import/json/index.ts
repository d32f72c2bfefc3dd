import {
  isFixrecError,
  linkTo,
  rootHasTail,
  type RootShape,
  typesWithin,
  within,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import { listingBadCells, type OnBadCell } from "../bad-cells.js";
import {
  type ImportOptions,
  type ImportSink,
  MAX_TAIL_RECORD_TEXT,
  type TextInput,
} from "../contract.js";
import { extraKeyWarner } from "../extras.js";
import { lineFault } from "../lines.js";
import { checkRenames } from "../names.js";
import { AmbiguousText } from "../scalars/index.js";
import { BadJson, parseJson } from "./parse.js";
import { forEachRecord, type RecordText } from "./records.js";
import { type JsonContext, jsonReader } from "./values.js";

const MEBI = 1024 * 1024;

/** A record's text has room for extra keys, and for each of its bits on an indented line. */
function maxLengthOf(root: RootShape): number {
  if (rootHasTail(root)) return MAX_TAIL_RECORD_TEXT;
  return Math.min(4 * MEBI + 256 * root.size, 256 * MEBI);
}

/** Reads JSON Lines, or a JSON array of objects. */
export async function importJson(
  input: TextInput,
  root: RootShape,
  options: ImportOptions,
  sink: ImportSink,
): Promise<void> {
  const fields = typesWithin([root]).flatMap((type) => (type.kind === "record" ? type.fields : []));
  checkRenames(
    options.columns,
    fields.map(({ name }) => name),
  );
  await listingBadCells((report) => readObjects(input, root, options, sink, report));
}

async function readObjects(
  input: TextInput,
  root: RootShape,
  options: ImportOptions,
  sink: ImportSink,
  report: OnBadCell,
): Promise<void> {
  const context: JsonContext = {
    options: { ...options, warn: (message) => sink.warn(`${input.name}: ${message}`) },
    root,
    isStudying: false,
    onExtraKey: extraKeyWarner(input.name, sink),
  };
  const readJson = jsonReader(linkTo(root), context);
  const read = (text: string): unknown => readJson(parseJson(text));
  let done = 0;
  let isStudied = false;
  const pass = (use: (record: RecordText, number: number) => void): Promise<void> => {
    let number = 0;
    return forEachRecord(input, maxLengthOf(root), (record) => {
      if (++number > done) use(record, number);
    });
  };
  const add = (record: RecordText, number: number): void => {
    try {
      sink.add(read(record.text));
    } catch (error) {
      if (!isFixrecError(error) && !(error instanceof BadJson)) throw error;
      const faults = faultsOf(() => read(record.text), context);
      const errors = (faults.length > 0 ? faults : [error]).map((fault) =>
        placed(within(fault, root.name), input.name, record, number),
      );
      const unclear = errors.find((each) => each instanceof AmbiguousText);
      if (unclear && !isStudied) throw unclear;
      errors.forEach(report);
    }
    done++;
  };

  try {
    await pass(add);
  } catch (error) {
    if (!(error instanceof AmbiguousText)) throw error;
    // A later record may show how the field is written. Faults wait for the last pass.
    context.isStudying = true;
    await pass(({ text }) => void faultsOf(() => read(text), context));
    context.isStudying = false;
    isStudied = true;
    await pass(add);
  }
}

/** Reads a record in the slower way that finds the fault of each field. */
function faultsOf(read: () => unknown, context: JsonContext): unknown[] {
  const faults: unknown[] = (context.faults = []);
  try {
    read();
  } catch (error) {
    faults.push(error);
  }
  context.faults = undefined;
  return faults;
}

function placed(error: unknown, name: string, record: RecordText, number: number): InputError {
  if (error instanceof BadJson)
    return lineFault(name, record.line + error.linesDown, error.message);
  if (!isFixrecError(error)) throw error;
  const place = `line ${record.line}${number === record.line ? "" : `, object ${number}`}`;
  const ErrorClass = error.cause instanceof AmbiguousText ? AmbiguousText : InputError;
  return new ErrorClass(`${name}: ${place}: ${error.message}`);
}
