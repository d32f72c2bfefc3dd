// The members of `bits`. A unit is read and written in words of up to 32 bits.
import {
  type MemberPiece,
  piecesOf,
  type UnitWord,
  wordsOf,
} from "../../../runtime/layout/bit-fields.js";
import type { BitPlace } from "../../../runtime/layout/layout.js";
import { isLittle, type Width } from "../../../runtime/layout/shape.js";
import { advance, type Cursor } from "./context.js";
import { getInteger, setInteger, unsigned } from "./integers.js";

/** A member to write. `code` is an expression that checks its value, and gives its integer. */
export interface MemberCode {
  readonly place: BitPlace;
  readonly width: Width;
  readonly code: string;
}

const mask = (bits: number, shift = 0): string =>
  `0x${((2 ** bits - 1) * 2 ** shift).toString(16)}`;

/** Gives the integer that lies `shift` bits up in `raw`, which has `rawBits` bits. */
export function extractBits(
  raw: string,
  rawBits: number,
  shift: number,
  { bits, signed }: Width,
): string {
  if (signed) return `(${raw} << ${32 - shift - bits}) >> ${32 - bits}`;
  const shifted = shift > 0 ? `${raw} >>> ${shift}` : raw;
  return shift + bits === rawBits ? shifted : `(${shifted}) & ${mask(bits)}`;
}

function getWord({ offset, size }: UnitWord, place: BitPlace, unit: Cursor): string {
  return getInteger(unsigned(size), isLittle(place), advance(unit, offset));
}

function setWord(
  { offset, size }: UnitWord,
  place: BitPlace,
  unit: Cursor,
  parts: readonly string[],
): string {
  return setInteger(
    unsigned(size),
    isLittle(place),
    advance(unit, offset),
    parts.join(" | ") || "0",
  );
}

/** Gives an expression for a member's integer. */
export function getMember(place: BitPlace, width: Width, unit: Cursor): string {
  const [low, high] = piecesOf(place, width.bits) as [MemberPiece, MemberPiece?];
  const word = getWord(low.word, place, unit);
  if (!high) return extractBits(word, low.word.size * 8, low.shift, width);
  const joined = `((${word} >>> ${low.shift}) | (${getWord(high.word, place, unit)} << ${high.bitsBelow}))`;
  return width.bits === 32 && !width.signed ? `${joined} >>> 0` : extractBits(joined, 32, 0, width);
}

/** Gives a piece of a checked integer, moved to its place in its word. */
function placed(code: string, { shift, bits, bitsBelow }: MemberPiece, { signed }: Width): string {
  const lowered = bitsBelow > 0 ? `(${code} >>> ${bitsBelow})` : code;
  const kept = signed ? `(${lowered} & ${mask(bits)})` : lowered;
  return shift > 0 ? `(${kept} << ${shift})` : kept;
}

/** Gives a statement that writes members of one unit, and either keeps or clears its other bits. */
export function setMembers(
  members: readonly MemberCode[],
  unit: Cursor,
  others: "keep" | "clear",
): string {
  const { place } = members[0]!;
  const words = wordsOf(place);
  // A member may lie in two words, and is checked once, before either is written.
  const names = members.map(({ code }, i) => (words.length > 1 ? `member$${i}` : code));
  const stores = words.flatMap((word) => {
    const parts = members.flatMap((member, i) =>
      piecesOf(member.place, member.width.bits)
        .filter((piece) => piece.word.firstBit === word.firstBit)
        .flatMap((piece) => [
          placed(names[i]!, piece, member.width),
          ...(others === "keep"
            ? [`(${getWord(word, place, unit)} & ~${mask(piece.bits, piece.shift)})`]
            : []),
        ]),
    );
    return parts.length > 0 || others === "clear" ? setWord(word, place, unit, parts) : [];
  });
  if (words.length === 1) return stores[0]!;
  const codes = members.map(({ code }, i) => `const ${names[i]} = ${code};`);
  return `{ ${[...codes, ...stores].join(" ")} }`;
}
