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
