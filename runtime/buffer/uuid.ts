import { badValue } from "./faults.js";
import { unitList } from "./text-read.js";

/** Where each byte's two digits stand in the text. */
const DIGIT_PLACES = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];

/** Negative for anything but a hex digit. */
function hexValue(unit: number): number {
  if ((unit - 48) >>> 0 <= 9) return unit - 48;
  return ((unit | 32) - 97) >>> 0 <= 5 ? (unit | 32) - 87 : -1;
}

function hexUnit(value: number): number {
  return value + 48 + (((9 - value) >> 31) & 39);
}

/** Writes a UUID as its 16 bytes, or throws `invalid-value`. */
export function writeUuid(view: DataView, at: number, value: unknown, path: string): void {
  if (typeof value === "string" && value.length === 36) {
    let seen = 0;
    for (let i = 0; i < 16; i++) {
      const place = DIGIT_PLACES[i]!;
      const byte = (hexValue(value.charCodeAt(place)) << 4) | hexValue(value.charCodeAt(place + 1));
      seen |= byte;
      view.setUint8(at + i, byte);
    }
    const dashed = value[8] === "-" && value[13] === "-" && value[18] === "-" && value[23] === "-";
    if (dashed && seen >= 0) return;
  }
  badValue(value, "a UUID of 8-4-4-4-12 hex digits", path);
}

/** Reads 16 bytes as a UUID in lower case. */
export function readUuid(view: DataView, at: number): string {
  const units = unitList(36);
  for (let i = 0; i < 16; i++) {
    const byte = view.getUint8(at + i);
    const place = DIGIT_PLACES[i]!;
    units[place] = hexUnit(byte >> 4);
    units[place + 1] = hexUnit(byte & 15);
  }
  units[8] = units[13] = units[18] = units[23] = 45;
  return String.fromCharCode(...units);
}
