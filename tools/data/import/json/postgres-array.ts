// Reads an array as PostgreSQL writes it, such as `{1,NULL}` or `{{a,"b c"},{d,e}}`.
import { badValue } from "../../../../runtime/internal/values.js";
import { JsonNumber } from "./parse.js";

const TOKEN = /\s*([{},]|"[^"\\]*(?:\\.[^"\\]*)*"|[^{},"\\]+)/gsy;
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i;
/** PostgreSQL allows no more. */
const MAX_DIMENSIONS = 6;

/** Gives the items as the JSON parser would give them. */
export function parsePostgresArray(text: string): unknown[] {
  const refuse = (): never => badValue(text, "an array such as [1,2] or {1,2}", "");
  const matches = [...text.matchAll(TOKEN)];
  const tokens = matches.map((match) => match[1]!.trim());
  let at = 0;

  function items(depth: number): unknown[] {
    if (tokens[at++] !== "{" || depth > MAX_DIMENSIONS) refuse();
    const found: unknown[] = [];
    while (tokens[at] !== "}") {
      if (found.length > 0 && tokens[at++] !== ",") refuse();
      const token = tokens[at];
      if (!token || token === "," || token === "}") return refuse();
      found.push(token === "{" ? items(depth + 1) : itemOf(tokens[at++]!));
    }
    at++;
    return found;
  }

  const array = items(1);
  const last = matches[at - 1]!;
  return last.index + last[0].length === text.trimEnd().length ? array : refuse();
}

function itemOf(token: string): unknown {
  if (token.startsWith('"')) return token.slice(1, -1).replace(/\\(.)/gs, "$1");
  if (token.toUpperCase() === "NULL") return null;
  return NUMBER.test(token) ? new JsonNumber(token) : token;
}
