/** A brace, or a string with the colon that makes it a key. */
const TOKENS = /[{}]|("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g;

/** The first key that one object of valid JSON has twice. `JSON.parse` would keep only the last. */
export function repeatedKey(json: string): { text: string; start: number } | undefined {
  const openObjects: Set<unknown>[] = [];
  for (const { 0: token, 1: text, 2: colon, index: start } of json.matchAll(TOKENS)) {
    if (token === "{") openObjects.push(new Set());
    else if (token === "}") openObjects.pop();
    else if (text && colon) {
      const keys = openObjects.at(-1)!;
      const key: unknown = JSON.parse(text);
      if (keys.has(key)) return { text, start };
      keys.add(key);
    }
  }
  return undefined;
}
