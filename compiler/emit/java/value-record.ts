// An arm of a union and a frame of a protocol are each a Java record around at most one value.
import type { Shape } from "../../../runtime/layout/shape.js";
import { type Lines, spaced } from "../common/code.js";
import { block, override } from "./syntax.js";
import { areEqual, hashOf, isArray, javaType, toStringOf } from "./types.js";

/** Declares a record whose components are the longs `ids`, and then `value` if there is a type. */
export function valueRecord(
  name: string,
  type: Shape | undefined,
  ids: readonly string[],
  interfaces: string,
): Lines {
  const components = [
    ...ids.map((id) => `long ${id}`),
    ...(type ? [`${javaType(type)} value`] : []),
  ];
  const head = `record ${name}(${components.join(", ")}) implements ${interfaces}`;
  if (!type || !isArray(type)) return [`${head} {}`];
  const eachId = (spell: (id: string) => string): string => ids.map(spell).join("");
  const sameIds = eachId((id) => `${id} == that.${id} && `);
  const idHashes = eachId((id) => `31 * Long.hashCode(${id}) + `);
  const shownIds = eachId((id) => `${id}=" + ${id} + ", `);
  // A Java record would compare an array by identity.
  return block(
    head,
    spaced([
      override("boolean equals(Object other)", [
        `return other instanceof ${name} that && ${sameIds}${areEqual(type, "value", "that.value")};`,
      ]),
      override("int hashCode()", [`return ${idHashes}${hashOf(type, "value")};`]),
      override("String toString()", [
        `return "${name}[${shownIds}value=" + ${toStringOf(type, "value")} + "]";`,
      ]),
    ]),
  );
}
