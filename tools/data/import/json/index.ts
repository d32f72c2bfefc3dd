import {
  isFixrecError,
  linkTo,
  rootHasTail,
  type RootShape,
  within,
} from "../../../../runtime/internal/values.js";
import { InputError } from "../../input-error.js";
import {
  type ImportOptions,
  type ImportSink,
  MAX_TAIL_RECORD_TEXT,
  type TextInput,
} from "../contract.js";
import { extraKeyWarner } from "../extras.js";
import { countLineEnds, lineFault } from "../lines.js";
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
  const context: JsonContext = {
    options,
    isStudying: false,
    onExtraKey: extraKeyWarner(input.name, sink),
  };
  const read = jsonReader(linkTo(root), context);
  const pass = (skipped: number, use: (value: unknown) => void): Promise<void> => {
    let number = 0;
    return forEachRecord(input, maxLengthOf(root), (record) => {
      if (++number <= skipped) return;
      try {
        use(read(parseJson(record.text)));
      } catch (error) {
        throw placed(within(error, root.name), input.name, record, number);
      }
    });
  };
  let added = 0;
  const add = (value: unknown): void => {
    sink.add(value);
    added++;
  };

  try {
    await pass(0, add);
  } catch (error) {
    if (!(error instanceof AmbiguousText)) throw error;
    // A later record may show how the field is written.
    context.isStudying = true;
    await pass(added, () => {});
    context.isStudying = false;
    await pass(added, add);
  }
}

function placed(error: unknown, name: string, record: RecordText, number: number): unknown {
  if (error instanceof BadJson) {
    const line = record.line + countLineEnds(record.text.slice(0, error.position));
    return lineFault(name, line, error.message);
  }
  if (!isFixrecError(error)) return error;
  const place = `line ${record.line}${number === record.line ? "" : `, object ${number}`}`;
  const ErrorClass = error.cause instanceof AmbiguousText ? AmbiguousText : InputError;
  return new ErrorClass(`${name}: ${place}: ${error.message}`);
}
