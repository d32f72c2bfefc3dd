import path from "node:path";

export const IMPORT_FORMATS = ["csv", "tsv", "json", "jsonl"] as const;
export type ImportFormat = (typeof IMPORT_FORMATS)[number];

/**
 * JSON starts with an object, or an array of them. A bracket is not enough: a table may start with
 * a title in brackets.
 */
const JSON_START = /^\s*(\[\s*)?\{\s*["}]|^\s*\[\s*\]\s*$/;

/**
 * Picks the format by the file's name, or else by how its text starts. The reader of CSV finds the
 * delimiter.
 */
export function formatOf(name: string, head: string): ImportFormat {
  const extension = path.extname(name).toLowerCase();
  if (extension === ".json") return "json";
  if (extension === ".jsonl" || extension === ".ndjson") return "jsonl";
  if (extension === ".tsv") return head.includes("\t") ? "tsv" : "csv";
  if (extension === ".csv") return "csv";
  // Blank text is no records, which only the reader of JSON accepts.
  return head.trim() === "" || JSON_START.test(head) ? "json" : "csv";
}
