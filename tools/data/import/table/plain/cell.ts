import type { EncodedRecord } from "../../encoded-record.js";

/**
 * Writes the cell from `start` to `end` into its own place in the record, or gives false if the
 * cell is not plain. It takes only text for which the column's reader gives the same value, with
 * no warning and nothing to learn.
 */
export type PlainCell = (bytes: Uint8Array, start: number, end: number) => boolean;

/** The place of a value in the record that is being put together. */
export interface Target {
  readonly record: EncodedRecord;
  readonly at: number;
}

export const ZERO = 0x30;
export const PLUS = 0x2b;
export const MINUS = 0x2d;
export const POINT = 0x2e;

export const isDigit = (byte: number): boolean => (byte - ZERO) >>> 0 <= 9;
