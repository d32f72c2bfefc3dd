// This module recognises binary files that people take for tables, and says what to do about each.
import { InputError } from "../input-error.js";

const SAVE_AS_CSV = "save it as CSV";
const UNPACK = "unpack it first";

/** Each pattern matches the first bytes of a file, in hex. */
const SIGNATURES: readonly (readonly [start: RegExp, kind: string, advice: string])[] = [
  [/^504b0304/, "an Excel workbook (xlsx) or another zip archive", `${SAVE_AS_CSV}, or ${UNPACK}`],
  [/^d0cf11e0a1b11ae1/, "an Excel workbook (xls)", SAVE_AS_CSV],
  [/^1f8b/, "compressed with gzip", UNPACK],
  [/^425a683.314159/, "compressed with bzip2", UNPACK],
  [/^28b52ffd/, "compressed with zstd", UNPACK],
  [/^fd377a585a00/, "compressed with xz", UNPACK],
  [/^5041523115/, "a Parquet file", "import it with --format parquet"],
  [/^894649585245430a/, "a record file", "pipe `fixrec export` of it into the import"],
  [/^255044462d/, "a PDF document", `copy its table to a spreadsheet and ${SAVE_AS_CSV}`],
];

export function refuseKnownBinary(name: string, head: Buffer): void {
  const start = head.toString("hex", 0, 8);
  const known = SIGNATURES.find(([signature]) => signature.test(start));
  if (known) throw new InputError(`${name} is ${known[1]}, not text: ${known[2]}`);
}
