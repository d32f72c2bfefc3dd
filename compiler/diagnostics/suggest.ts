import { distance } from "fastest-levenshtein";

/** A hint is not worth a long wait in a schema of a million names. */
const MAX_CANDIDATES = 10_000;

/** "Did you mean …?" for the nearest candidate, if there is one. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const best = nearest(word, candidates);
  return best && `Did you mean \`${best}\`?`;
}

/** The candidate that a slip of the hand explains best, if one does. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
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
  return best;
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
  [/^(?:_*uint|fixed)(8|16|24|32|40|48|64|128)(?:_t)?$/, "u$1"],
  [/^(?:_*s?int|sfixed)(8|16|24|32|40|48|64|128)(?:_t)?$/, "i$1"],
  [/^(_*half|_*float16(_t)?|_*fp16|binary16)$/, "f16"],
  [/^(float|float32|real)$/, "f32"],
  [/^(double|float64|number)$/, "f64"],
  [/^boolean$/, "bool"],
  [/^(n?(?:var)?char|varchar2|str|(?:tiny|medium|long|n)?text|clob|string)$/, "string(n)"],
  [/^((?:tiny|medium|long)?blob|(?:var)?binary|buffer|byte[as]|uint8array)$/, "bytes(n)"],
  [/^(datetime|instant|time)$/, "timestamp"],
  [/^time_t$/, "timestamp(s)"],
  [/^guid$/, "uuid"],
  [/^(decimal|numeric|money)$/, "decimal(p, s)"],
];

/** Whether a name is what another language calls the lack of a value. */
export function meansNoValue(name: string): boolean {
  return /^(void|unit|none|null|nil|undefined)$/i.test(name);
}

/** Adds the form of any length to a hint that leaves the size of a string or of bytes to the user. */
export function withAnyLength(hint: string): string {
  const name = /\b(string|bytes)\(n\)/.exec(hint)?.[1];
  if (!name || hint.includes("(..)")) return hint;
  return `${hint} For any length, write \`${name}(..)\`.`;
}

/** The type that stands for a foreign one, with placeholders for any sizes: `string(n)`. */
export function nativeType(name: string): string | undefined {
  // JavaScript's `Date` is an instant, which `date` in any other case is not.
  if (name === "Date") return "timestamp";
  const lower = name.toLowerCase();
  const found = FOREIGN_TYPES.find(([pattern]) => pattern.test(lower));
  return found && lower.replace(...found);
}
