// This module writes a record's equals, hashCode and toString.
import type { Shape } from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import type { ClassContext } from "./context.js";
import { chunks, FIELDS_PER_METHOD } from "./parts.js";
import { override, quote, returnChain } from "./syntax.js";
import { areEqual, hashOf, toStringOf } from "./types.js";

interface Field {
  readonly id: string;
  readonly type: Shape;
}

export function objectMethods(
  context: ClassContext,
  type: string,
  fields: readonly Field[],
): Lines[] {
  const isWide = fields.length > FIELDS_PER_METHOD;
  const self = isWide ? "value" : "this";
  /** Returns the body for all the fields, or for a wide record the joined calls of its parts. */
  function inMethods(
    [result, verb, parameters]: [string, string, string],
    body: (part: readonly Field[]) => Lines,
    join: (calls: string[]) => Lines,
  ): Lines {
    if (!isWide) return body(fields);
    const values = parameters.replace(/\w+ /g, "").replace("value", "this");
    const methods = chunks(fields).map((part) =>
      context.addMethod(result, verb, "part", parameters, body(part)),
    );
    return join(methods.map((name) => `${name}(${values})`));
  }
  const own = `${type} value`;
  const equals = inMethods(
    ["boolean", "equals", `${own}, ${type} that`],
    (part) =>
      returnChain(
        "&&",
        part.map((f) => areEqual(f.type, `${self}.${f.id}`, `that.${f.id}`)),
      ),
    (calls) => returnChain("&&", calls),
  );
  const hash = inMethods(
    ["int", "hash", own],
    (part) => returnHash(part.map((f) => hashOf(f.type, `${self}.${f.id}`))),
    returnHash,
  );
  const label = (field: Field): string =>
    quote(`${field === fields[0] ? `${type}[` : ", "}${field.id}=`);
  const text = inMethods(
    ["String", "show", own],
    (part) =>
      returnChain("+", [
        ...part.map((f) => `${label(f)} + ${toStringOf(f.type, `${self}.${f.id}`)}`),
        ...(part.at(-1) === fields.at(-1) ? [quote("]")] : []),
      ]),
    (calls) => returnChain("+", calls),
  );
  return [
    override("boolean equals(Object other)", [
      `if (!(other instanceof ${type} that)) return false;`,
      ...equals,
    ]),
    override("int hashCode()", hash),
    override("String toString()", text),
  ];
}

function returnHash(hashes: readonly string[]): Lines {
  return ["int hash = 1;", ...hashes.map((hash) => `hash = 31 * hash + ${hash};`), "return hash;"];
}
