// This module writes strings. Text that needs no escape and no decoding is copied as bytes, and any
// other text is read as a string and spelled by the format.
import {
  encodingOf,
  paddingOf,
  textAccess,
  type TextShape,
} from "../../../../runtime/internal/values.js";
import type { TextBuffer, TextWriter } from "./buffer.js";

/** How a format spells strings. */
export interface StringSyntax {
  /** The printable ASCII characters that keep a string from being copied. */
  readonly special: string;
  /** Whether the bytes from `start` to the end, which have no special character, can stay as they are. */
  readonly isBare?: (text: TextBuffer, start: number) => boolean;
  /** Spells any string. */
  readonly spell: (value: string) => string;
}

/** Gives the writer of a string of any size and encoding. */
export function stringWriter(type: TextShape, path: string, syntax: StringSyntax): TextWriter {
  const { special, isBare, spell } = syntax;
  const { read } = textAccess(type, path);
  const addSpelled: TextWriter = (view, at, text, tail) =>
    text.addText(spell(read(view, at, tail) as string));
  const encoding = encodingOf(type);
  if (encoding !== "utf8" && encoding !== "ascii" && encoding !== "latin1") return addSpelled;

  const isPlain = plainBytes(special);
  const isUtf8 = encoding === "utf8";
  const addCopy = (view: DataView, at: number, size: number, text: TextBuffer): boolean => {
    const start = text.length;
    if (addPlain(view, at, size, text, isPlain, isUtf8) && (!isBare || isBare(text, start)))
      return true;
    text.length = start;
    return false;
  };
  if (type.kind === "tailString") {
    return (view, at, text, tail) => {
      const { next } = tail!;
      if (addCopy(tail!.view, tail!.follow(view, at, path), tail!.length, text)) return;
      // The reader follows the same pointer again.
      tail!.next = next;
      addSpelled(view, at, text, tail);
    };
  }
  const { size } = type;
  const padding = paddingOf(type);
  return (view, at, text) => {
    if (!addCopy(view, at, textLength(view, at, size, padding), text)) addSpelled(view, at, text);
  };
}

/** Gives the bytes of a string's text, which ends at its first NUL, and then before its padding. */
export function textLength(view: DataView, at: number, size: number, padding: number): number {
  let length = 0;
  while (length < size && view.getUint8(at + length) !== 0) length++;
  while (length > 0 && view.getUint8(at + length - 1) === padding) length--;
  return length;
}

/** Gives a table with 1 for each byte that is a printable ASCII character and not special. */
function plainBytes(special: string): Uint8Array {
  const table = new Uint8Array(256).fill(1, 0x20, 0x7f);
  for (const character of special) table[character.charCodeAt(0)] = 0;
  return table;
}

/** Adds the bytes, or gives false unless all their characters are plain. */
function addPlain(
  view: DataView,
  at: number,
  size: number,
  text: TextBuffer,
  isPlain: Uint8Array,
  isUtf8: boolean,
): boolean {
  text.reserve(size);
  const { bytes, length } = text;
  for (let i = 0, checked = 0; i < size; i++) {
    const byte = view.getUint8(at + i);
    if (isPlain[byte] === 0 && i >= checked) {
      checked = i + (isUtf8 ? plainSequenceSize(view, at + i, size - i) : 0);
      if (checked === i) return false;
    }
    bytes[length + i] = byte;
  }
  text.length = length + size;
  return true;
}

/** Gives the size of a sound character of two or three bytes that is no control or space, or else 0. */
function plainSequenceSize(view: DataView, at: number, room: number): number {
  const lead = view.getUint8(at);
  const size = lead < 0xe0 ? 2 : 3;
  if (lead < 0xc2 || lead > 0xef || size > room) return 0;
  let point = lead & (0x7f >> size);
  for (let i = 1; i < size; i++) {
    const byte = view.getUint8(at + i);
    if ((byte & 0xc0) !== 0x80) return 0;
    point = (point << 6) | (byte & 0x3f);
  }
  if (size === 2) return point > 0xa0 ? size : 0;
  const isSound = point >= 0x800 && (point & 0xf800) !== 0xd800;
  const mayBeSpace =
    point === 0x1680 || point === 0x3000 || point === 0xfeff || (point & 0xff80) === 0x2000;
  return isSound && !mayBeSpace ? size : 0;
}
