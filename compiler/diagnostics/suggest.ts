import { distance } from "fastest-levenshtein";

/** A hint is not worth a long wait in a schema of a million names. */
const MAX_CANDIDATES = 10_000;

/** "Did you mean …?" for the candidate that a slip of the hand explains best, if one does. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > 100) return undefined;
  let best: string | undefined;
  let bestDistance = word.length <= 3 ? 2 : Math.max(3, word.length / 3);
  let tried = 0;
  for (const candidate of candidates) {
    if (++tried > MAX_CANDIDATES) break;
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const found = distance(word.toLowerCase(), candidate.toLowerCase());
    if (found < bestDistance) [best, bestDistance] = [candidate, found];
  }
  return best && `Did you mean \`${best}\`?`;
}

/** What people bring from other languages, and what it is here. */
const FOREIGN_TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(long|bigint)$/, "i64"],
  [/^(ulong|size_t|usize)$/, "u64"],
  [/^(int|integer)$/, "i32"],
  [/^(uint|unsigned)$/, "u32"],
  [/^short$/, "i16"],
  [/^ushort$/, "u16"],
  [/^byte$/, "u8"],
  [/^(?:uint|fixed)(\d+)(?:_t)?$/, "u$1"],
  [/^(?:s?int|sfixed)(\d+)(?:_t)?$/, "i$1"],
  [/^(float|float32|real)$/, "f32"],
  [/^(double|float64|number)$/, "f64"],
  [/^boolean$/, "bool"],
  [/^(char|str|text|varchar|string)$/, "string(n)"],
  [/^(blob|binary|buffer|uint8array)$/, "bytes(n)"],
  [/^(datetime|instant|time)$/, "timestamp"],
  [/^guid$/, "uuid"],
  [/^(numeric|money)$/, "decimal(p, s)"],
];

export function foreignTypeHint(name: string): string | undefined {
  const lower = name.toLowerCase();
  const found = FOREIGN_TYPES.find(([pattern]) => pattern.test(lower));
  return found && `Write \`${lower.replace(...found)}\`.`;
}
