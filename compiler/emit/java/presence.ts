// This module spells how an optional says null: by a presence byte, or under `@null` by one stored
// number. The optional lies at `at`.
import { getWideInteger } from "../../../runtime/buffer/bigints.js";
import { fromHex } from "../../../runtime/buffer/hex.js";
import { sentinelOf, spellSentinel } from "../../../runtime/layout/nulls.js";
import { isLittle, type OptionalShape, sizeOf } from "../../../runtime/layout/shape.js";
import { type Lines, plus } from "../common/code.js";
import { getInteger, putInteger, type Stored, zeroFill } from "./integers.js";
import { readFloat } from "./scalars.js";
import { integerLiteral, quote } from "./syntax.js";
import { FLOATS } from "./types.js";
import type { WireClass } from "./wire.js";

/** Gives a sentinel's bits as one integer, or as two longs if there are 128. */
function sentinelWords(shape: OptionalShape): { stored: Stored; at: string; literal: string }[] {
  const view = new DataView(fromHex(shape.null!)!.buffer);
  const size = Math.min(8, view.byteLength);
  const little = isLittle(shape.value);
  return (view.byteLength > 8 ? [0, 8] : [0]).map((offset) => ({
    stored: { bits: 8 * size, signed: true, little },
    at: plus("at", offset),
    literal: integerLiteral(getWideInteger(view, offset, size, true, little)),
  }));
}

/** Returns a condition that holds if the bytes say null. */
export function isNull(wire: WireClass, shape: OptionalShape, path: string): string {
  if (shape.null === undefined) return `!${wire.call("isPresent", "buffer", "at", path)}`;
  const { value } = shape;
  if (value.kind === "float" && Number.isNaN(sentinelOf(shape))) {
    return `${FLOATS[value.bits].box}.isNaN(${readFloat(wire, value, "at")})`;
  }
  return sentinelWords(shape)
    .map(({ stored, at, literal }) => `${getInteger(wire, stored, at)} == ${literal}`)
    .join(" && ");
}

/** Returns the statements that write null. */
export function writeNull(wire: WireClass, shape: OptionalShape): Lines {
  if (shape.null === undefined) return [zeroFill(wire, "at", sizeOf(shape))];
  return sentinelWords(shape).map(({ stored, at, literal }) =>
    putInteger(wire, stored, at, literal),
  );
}

/** Adds to `write`, which writes the value, what makes sure that it does not read as null. */
export function writePresent(
  wire: WireClass,
  shape: OptionalShape,
  path: string,
  write: string,
): Lines {
  const sentinel = sentinelOf(shape);
  if (sentinel === undefined) return ["buffer.put(at, (byte) 1);", write];
  const error = wire.call("badNull", quote(spellSentinel(sentinel)), path);
  return [write, `if (${isNull(wire, shape, path)}) throw ${error};`];
}
