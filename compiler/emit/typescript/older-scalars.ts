// Expressions that read a number or a text of an earlier version as today's value.
import { countRangeOf, isFineTime, storageOf } from "../../../runtime/layout/counts.js";
import type { DecimalType, IntegerType, TimestampType } from "../../../runtime/layout/layout.js";
import { isBigInteger, isLittle } from "../../../runtime/layout/shape.js";
import type { Quantity } from "../../../runtime/version/scalar-rules.js";
import type { Reading } from "../common/readings.js";
import { at, type Context, type Cursor, quote } from "./context.js";
import { bigLiterals, readCounted } from "./counts.js";
import { getBigInteger, getInteger } from "./integers.js";
import { readScalar } from "./scalars.js";
import { readString } from "./text.js";

/** Where an old value is. `code` gives the integer of one that is not whole bytes at the cursor. */
export interface Place extends Cursor {
  readonly code?: string | undefined;
}

const MILLISECONDS_A_DAY = 86_400_000;
/** The digits of the largest 64-bit integer. No decimal holds every wider one. */
const DIGITS_OF_64_BITS = 20;

export function readCount(
  { from, to, factor }: Reading & { kind: "count" },
  place: Place,
  path: string,
  context: Context,
): string {
  if (to.kind === "integer") return readInteger(from as IntegerType, to, place, path, context);
  if (to.kind === "decimal") return readAsDecimal(from, to, place, path);
  const time = from as Exclude<Quantity, IntegerType | DecimalType>;
  if (to.kind === "timestamp" && isFineTime(to)) return readAsFineTime(time, factor, place, path);
  if (time.kind === to.kind) return readCounted(time, place, path);
  const days = getInteger(storageOf(time), isLittle(time), place);
  return `$.timeOfCount(${days}, ${MILLISECONDS_A_DAY}, ${quote(path)})`;
}

function readInteger(
  from: IntegerType,
  to: IntegerType,
  place: Place,
  path: string,
  context: Context,
): string {
  const little = isLittle(from);
  if (from.bits >= 64)
    return to.number
      ? readScalar({ ...from, number: true }, place, path, context)
      : getBigInteger(from, little, place);
  const number = place.code ?? getInteger(from, little, place);
  return isBigInteger(to) ? `$.bigintOf(${number})` : number;
}

function readAsDecimal(from: Quantity, { scale }: DecimalType, place: Place, path: string): string {
  const little = isLittle(from);
  if (from.kind === "integer" && from.bits < 64)
    return `$.decimalOf(${place.code ?? getInteger(from, little, place)}, ${scale})`;
  const old: DecimalType =
    from.kind === "integer"
      ? { ...from, kind: "decimal", precision: DIGITS_OF_64_BITS, scale: 0, stored: from }
      : (from as DecimalType);
  if (old.scale === scale) return readCounted(old, place, path);
  const storage = storageOf(old);
  if (storage === "comp3") {
    const zeros = (old.scale === 0 ? "." : "") + "0".repeat(scale - old.scale);
    return `${readCounted(old, place, path)} + ${quote(zeros)}`;
  }
  const stored = `${storage.bits / 8}, ${storage.signed}, ${little}`;
  return `$.readRescaled(${place.view}, ${at(place)}, ${stored}, ${old.precision}, ${old.scale}, ${scale}, ${quote(path)})`;
}

function readAsFineTime(
  from: TimestampType | (Quantity & { kind: "date" }),
  factor: bigint,
  place: Place,
  path: string,
): string {
  const count = getBigInteger(storageOf(from), isLittle(from), place);
  const checked =
    from.kind === "timestamp" && isFineTime(from)
      ? readCounted(from, place, path)
      : `$.fineTime(${count}, ${bigLiterals(countRangeOf(from))}, ${quote(path)})`;
  return factor === 1n ? checked : `${checked} * ${factor}n`;
}

/**
 * Invalid text in one encoding may have no room or no characters in another. So it throws here, and
 * the runtime's steps decide what becomes of it.
 */
export function readText(
  { from, to, trim }: Reading & { kind: "text" },
  place: Place,
  path: string,
): string {
  const keepsBytes =
    from.kind === "string" &&
    to.kind === "string" &&
    from.encoding === to.encoding &&
    from.encoding !== "utf16" &&
    from.pad === to.pad;
  const text = readString(
    keepsBytes ? { ...to, size: from.size } : { ...from, strict: true },
    place,
    path,
  );
  return trim === undefined ? text : `$.trimEnd(${text}, ${trim.charCodeAt(0)})`;
}
