// These types hold what the reader of each format has found, from which a schema is written.
import type { TextOptions } from "../import/contract.js";
import type { Texts } from "./texts.js";

export type FoundType = { readonly isOptional: boolean } & (
  | { readonly kind: "builtIn"; readonly spelling: string }
  | { readonly kind: "enum"; readonly members: readonly string[] }
  | { readonly kind: "list"; readonly element: FoundType }
  | { readonly kind: "record"; readonly fields: readonly FoundField[] }
);

export interface FoundField {
  readonly name: string;
  /** This is the column's heading or the key, as the input spells it. */
  readonly heading: string;
  readonly type: FoundType;
}

export interface Findings {
  readonly fields: readonly FoundField[];
  /** Import needs these options beside the ones that the user gave. */
  readonly needs: Pick<TextOptions, "columns" | "delimiter" | "skipLines">;
}

/** Gives an enum or a string. `others` are values that `texts` has not been given. */
export function textType(texts: Texts, others: readonly string[], isOptional: boolean): FoundType {
  const members = texts.members(others);
  if (members) return { kind: "enum", members, isOptional };
  const otherBytes = Math.max(0, ...others.map((other) => Buffer.byteLength(other)));
  return { kind: "builtIn", spelling: texts.stringType(otherBytes), isOptional };
}
