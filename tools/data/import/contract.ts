// These types say what the reader of each format is given, and where it puts what it reads.
import type { TextFormat } from "./formats.js";

/** The most text for one record with a tail, which is a little less than a string can hold. */
export const MAX_TAIL_RECORD_TEXT = 511 * 1024 * 1024;

export interface TextInput {
  /** Messages call the input by this name. */
  readonly name: string;
  /** The size counts bytes, before decoding. */
  readonly size: number;
  /**
   * The text as UTF-8 with no byte-order mark, from its start on each call. A chunk may end inside
   * a character, and is never reused.
   */
  chunks(): AsyncIterable<Uint8Array>;
}

/** A time that is one number counts this unit since 1970, or a spreadsheet's days. */
export type Epoch = "s" | "ms" | "us" | "ns" | "excel";

/** These options are what the user has stated, so that it need not be worked out from the text. */
export interface ImportOptions {
  readonly delimiter?: string | undefined;
  readonly dateOrder?: "dmy" | "mdy" | "ymd" | undefined;
  readonly decimal?: "point" | "comma" | undefined;
  /** These words are null in every optional field. */
  readonly nullWords?: readonly string[] | undefined;
  readonly keepEmptyRows?: boolean | undefined;
  readonly escape?: "backslash" | undefined;
  /** This many lines of titles have been emptied by the time that a reader gets the text. */
  readonly skipLines?: number | undefined;
  readonly noHeader?: boolean | undefined;
  /** The field for a header's name or a JSON key. Without a header, a column's name is its number. */
  readonly columns?: ReadonlyMap<string, string> | undefined;
  /** A year of two digits lies in the hundred years that start with this one. */
  readonly yearsFrom?: number | undefined;
  readonly epoch?: Epoch | undefined;
  /** Whether a time may lose the part of its fraction that its field cannot hold, and Parquet's numbers be rounded. */
  readonly allowLoss?: boolean | undefined;
}

/** These options say all of how a file is read as text. */
export interface TextOptions extends ImportOptions {
  readonly format?: TextFormat | undefined;
  readonly encoding?: string | undefined;
}

export interface ImportSink {
  /**
   * Takes a whole record, as a codec from `codecFromLayout` would, and counts the text that is cut.
   * A bad value is a FixrecError with the field's path. An `EncodedRecord` is taken as it is.
   */
  add(value: unknown): void;
  warn(message: string): void;
}

/** An appender takes records, which count only once they are committed. */
export interface Appender {
  append(value: unknown): void;
  commit(): void;
}
