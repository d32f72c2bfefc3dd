// This module turns a file's bytes, in whatever encoding, into UTF-8.
import { isUtf8 } from "node:buffer";
import { iconv, markedEncoding } from "../../../compiler/internal/basics.js";
import { InputError } from "../input-error.js";
import { refuseKnownBinary } from "./binary.js";
import type { TextInput } from "./contract.js";
import type { InputFile } from "./input-file.js";
import { countLineEnds } from "./lines.js";

const LEADING_MARKS = /^\uFEFF+/;
const UTF8_MARK = Buffer.from("\uFEFF");
const REPLACEMENT = /\uFFFD/;
const LONE_SURROGATE = /\p{Surrogate}/u;
const ASCII_FIRST_LINE = /^[\t -~]+\r?\n[^\0]/;
/** In bytes that are read as Latin-1, this finds what may be one character of UTF-8 past ASCII. */
const HIGH_BYTES =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const ADVICE = "name its encoding with --encoding";

export interface DecodedInput extends TextInput {
  /** This is the start of the text. */
  readonly head: string;
}

interface DecodingOptions {
  readonly encoding: string | undefined;
  /** Whether a value may hold NUL, which otherwise shows that the file is binary. */
  readonly allowsNul: boolean;
  readonly warn: (message: string) => void;
  /** Gets the share of the file that has been read. */
  readonly onProgress: (share: number) => void;
}

export async function decodeInput(
  file: InputFile,
  options: DecodingOptions,
): Promise<DecodedInput> {
  const { name, size } = file;
  const start = await file.head();
  refuseKnownBinary(name, start);
  // Under a header of plain ASCII, NULs are content and no sign of UTF-16.
  const isPlain = options.allowsNul && ASCII_FIRST_LINE.test(start.toString("latin1"));
  const stated = options.encoding ?? (isPlain ? undefined : markedEncoding(start));
  const isUnicode8 = stated === undefined || plainName(stated) === "utf8";
  const head = isUnicode8 ? start.toString() : iconv().decode(start, stated);
  refuseNul(name, head, options.allowsNul);
  const encoding = isUnicode8 ? await utf8OrFallback(file, stated, options.warn) : stated;

  async function* bytes(): AsyncGenerator<Buffer> {
    let done = 0;
    for await (const chunk of file.chunks()) {
      yield chunk;
      options.onProgress((done += chunk.length) / size);
    }
  }
  return {
    name,
    size,
    head: head.replace(LEADING_MARKS, ""),
    chunks: () => withoutMarks(encoding === "utf-8" ? bytes() : recoded(file, bytes(), encoding)),
  };
}

function refuseNul(name: string, head: string, allowsNul: boolean): void {
  if (!head.includes("\0")) return;
  const line = 1 + countLineEnds(head.slice(0, head.indexOf("\0")));
  // The first line is a header or JSON, and neither has a bare NUL.
  if (allowsNul && line > 1) return;
  throw new InputError(
    `${name} is binary, not text: line ${line} has a NUL. If it is text, ${ADVICE}`,
  );
}

/** iconv-lite ignores case and punctuation in a name. */
function plainName(encoding: string): string {
  return encoding.toLowerCase().replace(/[^a-z\d]/g, "");
}

/** One late byte can show that a file is not UTF-8, so all of it is looked at. */
async function utf8OrFallback(
  file: InputFile,
  stated: string | undefined,
  warn: (message: string) => void,
): Promise<string> {
  if (await isAllUtf8(file)) return "utf-8";
  const problem = `line ${await firstBadLine(file, "utf-8", REPLACEMENT)} is not UTF-8`;
  if (stated !== undefined) throw new InputError(`${file.name}: ${problem}; ${ADVICE}`);
  if (await isMostlyUtf8(file))
    throw new InputError(
      `${file.name}: ${problem}, though the rest is; mend that line, or ${ADVICE}`,
    );
  warn(`${file.name}: ${problem}, so the text was read as Windows-1252; --encoding names another`);
  return "windows-1252";
}

async function isAllUtf8(file: InputFile): Promise<boolean> {
  for await (const bytes of wholeCharacters(file)) if (!isUtf8(bytes)) return false;
  return true;
}

/** Whether sound characters of several bytes outnumber the bad bytes. */
async function isMostlyUtf8(file: InputFile): Promise<boolean> {
  let lead = 0;
  for await (const bytes of wholeCharacters(file)) {
    for (const [found] of bytes.toString("latin1").matchAll(HIGH_BYTES))
      lead += found.length > 1 ? 1 : -1;
  }
  return lead > 0;
}

async function* wholeCharacters(file: InputFile): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of file.chunks()) {
    const bytes = Buffer.concat([rest, chunk]);
    // The last character may go on in the next chunk.
    let end = bytes.length - 1;
    while (end > 0 && end > bytes.length - 4 && (bytes[end]! & 0xc0) === 0x80) end--;
    yield bytes.subarray(0, end);
    rest = bytes.subarray(end);
  }
  yield rest;
}

/** No piece ends between the halves of a surrogate pair. */
async function* decoded(bytes: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  const decoder = iconv().getDecoder(encoding);
  let highSurrogate = "";
  for await (const chunk of bytes) {
    const text = highSurrogate + decoder.write(chunk);
    highSurrogate = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : "";
    yield highSurrogate ? text.slice(0, -1) : text;
  }
  yield highSurrogate + (decoder.end() ?? "");
}

async function* recoded(
  file: InputFile,
  bytes: AsyncIterable<Buffer>,
  encoding: string,
): AsyncGenerator<Buffer> {
  const name = plainName(encoding);
  const unitBytes = /^(utf32|ucs4)/.test(name) ? 4 : /^(utf16|ucs2)/.test(name) ? 2 : 1;
  if (file.size % unitBytes !== 0) {
    throw new InputError(`${file.name} is cut off in the middle of a ${encoding} character`);
  }
  // Outside Unicode's own encodings, U+FFFD only stands for bytes that mean nothing.
  const fault = unitBytes === 1 ? REPLACEMENT : LONE_SURROGATE;
  for await (const text of decoded(bytes, encoding)) {
    if (fault.test(text)) {
      const line = await firstBadLine(file, encoding, fault);
      throw new InputError(`${file.name}: line ${line} is not ${encoding}; ${ADVICE}`);
    }
    yield Buffer.from(text);
  }
}

async function firstBadLine(file: InputFile, encoding: string, fault: RegExp): Promise<number> {
  let line = 1;
  let last = "";
  for await (const text of decoded(file.chunks(), encoding)) {
    const [sound = ""] = text.split(fault, 1);
    line += countLineEnds(sound);
    if (last === "\r" && sound.startsWith("\n")) line--;
    if (sound.length < text.length) break;
    last = text.slice(-1);
  }
  return line;
}

async function* withoutMarks(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let isStart = true;
  for await (let chunk of chunks) {
    while (isStart && UTF8_MARK.equals(chunk.subarray(0, UTF8_MARK.length))) {
      chunk = chunk.subarray(UTF8_MARK.length);
    }
    if (chunk.length === 0) continue;
    isStart = false;
    yield chunk;
  }
}
