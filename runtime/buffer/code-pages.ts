// Text of one byte a character, by a table. It lies apart from the other encodings, so that only a
// bundle that uses a table holds it. Node.js 20's own TextDecoder reads Windows-1252 as Latin-1.
import { fill } from "./bulk.js";
import { badValue } from "./faults.js";
import { unitList, UNITS_A_CALL } from "./text-read.js";
import { SPACES, STRICT, UNPADDED } from "./text-rules.js";
import { badLength, badNul, badPadding } from "./text-write.js";

/** Both directions of an encoding that has one character for each byte. */
export interface CodePage {
  /** The encoding's name in an error. */
  readonly title: string;
  /** The UTF-16 code unit for each byte. */
  readonly units: Uint16Array;
  /** The byte for each code unit, or 0 if it has none. */
  readonly bytes: Uint8Array;
}

/** `rows` give the characters from the byte `first` on. Any other byte is its own code. */
function codePage(title: string, first: number, rows: readonly string[]): CodePage {
  const characters = rows.join("");
  const units = Uint16Array.from(
    { length: 256 },
    (_, byte) => characters.charCodeAt(byte - first) || byte,
  );
  const bytes = new Uint8Array(Math.max(...units) + 1);
  units.forEach((unit, byte) => (bytes[unit] = byte));
  return { title, units, bytes };
}

/** Windows-1252, as the WHATWG Encoding Standard maps it. */
export const WINDOWS_1252: CodePage = /* @__PURE__ */ codePage("Windows-1252", 0x80, [
  "\u20ac\x81\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\x8d\u017d\x8f",
  "\x90\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\x9d\u017e\u0178",
]);

/** IBM's code page 037. */
export const EBCDIC: CodePage = /* @__PURE__ */ codePage("EBCDIC", 0, [
  "\x00\x01\x02\x03\x9c\x09\x86\x7f\x97\x8d\x8e\x0b\x0c\x0d\x0e\x0f",
  "\x10\x11\x12\x13\x9d\x85\x08\x87\x18\x19\x92\x8f\x1c\x1d\x1e\x1f",
  "\x80\x81\x82\x83\x84\x0a\x17\x1b\x88\x89\x8a\x8b\x8c\x05\x06\x07",
  "\x90\x91\x16\x93\x94\x95\x96\x04\x98\x99\x9a\x9b\x14\x15\x9e\x1a",
  " \xa0\xe2\xe4\xe0\xe1\xe3\xe5\xe7\xf1\xa2.<(+|",
  "&\xe9\xea\xeb\xe8\xed\xee\xef\xec\xdf!$*);\xac",
  "-/\xc2\xc4\xc0\xc1\xc3\xc5\xc7\xd1\xa6,%_>?",
  "\xf8\xc9\xca\xcb\xc8\xcd\xce\xcf\xcc`:#@'=\x22",
  "\xd8abcdefghi\xab\xbb\xf0\xfd\xfe\xb1",
  "\xb0jklmnopqr\xaa\xba\xe6\xb8\xc6\xa4",
  "\xb5~stuvwxyz\xa1\xbf\xd0\xdd\xde\xae",
  "^\xa3\xa5\xb7\xa9\xa7\xb6\xbc\xbd\xbe[]\xaf\xa8\xb4\xd7",
  "{ABCDEFGHI\xad\xf4\xf6\xf2\xf3\xf5",
  "}JKLMNOPQR\xb9\xfb\xfc\xf9\xfa\xff",
  "\x5c\xf7STUVWXYZ\xb2\xd4\xd6\xd2\xd3\xd5",
  "0123456789\xb3\xdb\xdc\xd9\xda\x9f",
]);

function paddingIn(page: CodePage, rules: number): number {
  return rules & SPACES ? rules >> 8 || page.bytes[32]! : 0;
}

/** Reads a string field in a code page. `rules` holds the flags of text-rules.ts. */
export function readCodePage(
  view: DataView,
  at: number,
  size: number,
  page: CodePage,
  rules = 0,
): string {
  const padding = paddingIn(page, rules);
  let length = rules & UNPADDED ? size : 0;
  while (length < size && view.getUint8(at + length) !== 0) length++;
  while (padding > 0 && length > 0 && view.getUint8(at + length - 1) === padding) length--;
  let text = "";
  for (let done = 0; done < length; done += UNITS_A_CALL) {
    const units = unitList(Math.min(UNITS_A_CALL, length - done));
    for (let i = 0; i < units.length; i++) units[i] = page.units[view.getUint8(at + done + i)]!;
    text += String.fromCharCode(...units);
  }
  return text;
}

/** Writes a string field in a code page, cut or padded. `rules` holds the flags of text-rules.ts. */
export function writeCodePage(
  view: DataView,
  at: number,
  size: number,
  page: CodePage,
  value: unknown,
  path: string,
  rules = 0,
): void {
  if (typeof value !== "string") return badValue(value, "a string", path);
  if (rules & STRICT && value.length > size) badLength(value, size, path);
  const padding = paddingIn(page, rules);
  fill(view, at, size, padding);
  let byte = -1;
  for (let i = 0; i < value.length; i++) {
    const unit = value.charCodeAt(i);
    byte = unit < page.bytes.length ? page.bytes[unit]! : 0;
    if (unit === 0 && !(rules & UNPADDED)) badNul(value, path);
    if (byte === 0 && unit !== 0) badValue(value, `${page.title} text`, path);
    if (i < size) view.setUint8(at + i, byte);
  }
  if (rules & STRICT && padding > 0 && byte === padding) badPadding(value, path);
}
