// Where a member of `bits` lies in a unit that may be wider than JavaScript's 32-bit operators.
import { getInteger, setInteger } from "../buffer/integers.js";
import type { BitPlace, Width } from "./layout.js";
import { isLittle } from "./shape.js";

/** Some bytes of a unit, taken as one unsigned integer in the unit's byte order. */
export interface UnitWord {
  /** From the start of the unit. */
  readonly offset: number;
  readonly size: number;
  /** The bit of the unit that is this word's least significant. */
  readonly firstBit: number;
}

/** Cuts a unit into words, from its least significant bit up. A word has up to `wordSize` bytes. */
export function wordsOf(place: BitPlace, wordSize = 4): UnitWord[] {
  const { unitSize } = place;
  return Array.from({ length: Math.ceil(unitSize / wordSize) }, (_, i) => {
    const below = wordSize * i;
    const size = Math.min(wordSize, unitSize - below);
    return { offset: isLittle(place) ? below : unitSize - below - size, size, firstBit: 8 * below };
  });
}

/** The part of a member that lies in one word. */
export interface MemberPiece {
  readonly word: UnitWord;
  /** Where the piece starts in the word. */
  readonly shift: number;
  readonly bits: number;
  /** The member's less significant bits, which lie in the word before. */
  readonly bitsBelow: number;
}

/** Gives the one or two pieces of a member of `bits` bits, the less significant first. */
export function piecesOf(place: BitPlace, bits: number): MemberPiece[] {
  return wordsOf(place).flatMap((word) => {
    const first = Math.max(place.shift, word.firstBit);
    const end = Math.min(place.shift + bits, word.firstBit + 32);
    return first < end
      ? { word, shift: first - word.firstBit, bits: end - first, bitsBelow: first - place.shift }
      : [];
  });
}

/** Gives the integer in the lowest `bits` bits of `raw`. */
export function lowBits(raw: number, { bits, signed }: Width): number {
  return signed ? (raw << (32 - bits)) >> (32 - bits) : (raw << (32 - bits)) >>> (32 - bits);
}

/** Gives the access to the integer of one member of `bits`. Writing keeps the unit's other bits. */
export function bitFieldAccess(
  place: BitPlace,
  width: Width,
): {
  read(this: void, view: DataView, at: number): number;
  write(this: void, view: DataView, at: number, code: number): void;
} {
  const little = isLittle(place);
  const [low, high] = piecesOf(place, width.bits).map(
    ({ word: { offset, size }, shift, bits, bitsBelow }) => {
      const mask = (-1 >>> (32 - bits)) << shift;
      return {
        read: (view: DataView, at: number) =>
          (getInteger(view, at + offset, size, false, little) >>> shift) << bitsBelow,
        write(this: void, view: DataView, at: number, code: number): void {
          const others = getInteger(view, at + offset, size, false, little) & ~mask;
          setInteger(
            view,
            at + offset,
            size,
            others | (((code >>> bitsBelow) << shift) & mask),
            little,
          );
        },
      };
    },
  );
  if (!high) return { read: (view, at) => lowBits(low!.read(view, at), width), write: low!.write };
  return {
    read: (view, at) => lowBits(low!.read(view, at) | high.read(view, at), width),
    write(view, at, code) {
      low!.write(view, at, code);
      high.write(view, at, code);
    },
  };
}
