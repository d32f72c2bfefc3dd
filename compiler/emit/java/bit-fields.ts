// This module reads and writes the members of `bits`. A unit is one long, or past 64 bits two.
import { wordsOf } from "../../../runtime/layout/bit-fields.js";
import type { BitPlace } from "../../../runtime/layout/layout.js";
import {
  type CodedShape,
  type FieldShape,
  isLittle,
  widthOf,
} from "../../../runtime/layout/shape.js";
import { type Lines, plus } from "../common/code.js";
import {
  decode,
  encode,
  getInteger,
  putInteger,
  type Stored,
  takeBits,
  unsigned,
} from "./integers.js";
import type { WireClass } from "./wire.js";

/** A field of a record, with its name in Java and the Java string of its path. */
type Member = FieldShape & { readonly id: string; readonly path: string };

/** A word is up to eight bytes of a unit, as one integer in the unit's byte order. */
interface Word {
  readonly stored: Stored;
  readonly at: string;
  /** This bit of the unit is the word's least significant. */
  readonly firstBit: number;
}

function wordsOfUnit(place: BitPlace, offset: number): Word[] {
  return wordsOf(place, 8).map((word) => ({
    stored: unsigned(word.size, isLittle(place)),
    at: plus("at", offset + word.offset),
    firstBit: word.firstBit,
  }));
}

function hasBitsIn({ firstBit }: Word, { bits, type }: FieldShape): boolean {
  return bits!.shift < firstBit + 64 && bits!.shift + widthOf(type as CodedShape).bits > firstBit;
}

/** Returns an expression that reads one member. */
export function readMember(wire: WireClass, member: Member): string {
  return decode(wire, member.type as CodedShape, memberNumber(wire, member), member.path);
}

/** Returns an expression for the number that one member stores. */
export function memberNumber(wire: WireClass, member: FieldShape): string {
  const words = wordsOfUnit(member.bits!, member.offset).filter((word) => hasBitsIn(word, member));
  const [low, high] = words.map(({ stored, at }) => getInteger(wire, stored, at));
  const shift = member.bits!.shift - words[0]!.firstBit;
  const width = widthOf(member.type as CodedShape);
  const above = high && wire.call("placeBits", high, 64 - shift, shift + width.bits - 64);
  return above
    ? takeBits(wire, width, `${low} >>> ${shift} | ${above}`, 0)
    : takeBits(wire, width, low!, shift);
}

/** Returns the statements that write all the members of one unit. */
export function writeUnit(wire: WireClass, members: readonly Member[]): Lines {
  const { bits, offset } = members[0]!;
  return wordsOfUnit(bits!, offset).flatMap((word) => {
    const pieces = members
      .filter((member) => hasBitsIn(word, member))
      .map((member) => placeInWord(wire, member, word));
    const value = `(${pieces.join("\n        | ") || "0L"})`;
    return putInteger(wire, word.stored, word.at, value).split("\n");
  });
}

function placeInWord(wire: WireClass, { type, id, path, bits }: Member, word: Word): string {
  const shape = type as CodedShape;
  const number = encode(wire, shape, `value.${id}`, path);
  const shift = bits!.shift - word.firstBit;
  const width = widthOf(shape).bits;
  return shift < 0
    ? wire.call("unsignedBits", number, -shift, width + shift)
    : wire.call("placeBits", number, shift, width);
}
