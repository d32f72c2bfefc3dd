/** Xorshift32, so that every process draws the same values. The seed must not be zero. */
export function seededRandom(seed) {
  let state = seed;
  function next() {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  }
  // The `| 0` keeps V8 from storing a small integer as a float.
  const int32 = (min, max) => (min + (next() % (max - min + 1))) | 0;
  return {
    int32,
    int64: () => BigInt.asIntN(64, (BigInt(next()) << 32n) | BigInt(next())),
    fraction: () => next() / 2 ** 32,
    pick: (items) => items[int32(0, items.length - 1)],
  };
}
