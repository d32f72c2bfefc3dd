// What import, export and infer need in order to go between digits and floats without loss.

/** These are all the powers of ten that a number holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Multiplying by this splits a number into halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

/** Gives what rounding takes from `a * b`, by Dekker's method. */
export function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Gives a numeral's digits, without its exponent and without the zeros at either end. */
export function significantDigits(numeral: string): string {
  return numeral.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
}

/** Tells whether `value`, printed with as many digits as the numeral has, gives those digits. */
export function roundsTo(value: number, numeral: string): boolean {
  const digits = significantDigits(numeral);
  const places = Math.min(Math.max(digits.length - 1, 0), 100);
  return significantDigits(value.toExponential(places)) === digits;
}
