// This module writes the expressions for an optional under `@null`, which has no presence byte.
import { sentinelOf, spellSentinel } from "../../../runtime/layout/nulls.js";
import type { OptionalShape, Shape } from "../../../runtime/layout/shape.js";
import type { NumberShape } from "../common/numbers.js";
import { fromNumber, numberToBytes, toNumber } from "./numbers.js";
import type { Scope } from "./scope.js";
import { bytesLiteral } from "./syntax.js";

/** Only a type that is stored as one number takes `@null`. */
export type Nullable = OptionalShape & { readonly null: string; readonly value: NumberShape };

/** Tells whether the type is an optional under `@null`. */
export function isNullable(shape: Shape): shape is Nullable {
  return shape.kind === "optional" && shape.null !== undefined;
}

/** Checks `value`, and gives the integer to store. The type is no float. */
export function nullableToInteger(
  shape: Nullable,
  value: string,
  path: string,
  scope: Scope,
): string {
  const sentinel = String(sentinelOf(shape));
  const number = scope.call("_not_null", toNumber(shape.value, value, path, scope), sentinel, path);
  return `(${sentinel} if ${value} is None else ${number})`;
}

/** Gives the value of an integer that was read. The type is no float. */
export function nullableFromInteger(
  shape: Nullable,
  raw: string,
  path: string,
  scope: Scope,
): string {
  const present = fromNumber(shape.value, raw, path, scope);
  return `(None if ${raw} == ${sentinelOf(shape)} else ${present})`;
}

/** Checks `value`, and gives its bytes. A float is compared by those, after it is rounded. */
export function nullableToBytes(
  shape: Nullable,
  value: string,
  path: string,
  scope: Scope,
): string {
  const inner = shape.value;
  if (inner.kind !== "float") {
    return numberToBytes(inner, nullableToInteger(shape, value, path, scope), scope);
  }
  const sentinel = sentinelOf(shape)!;
  const nullBytes = bytesLiteral(shape.null);
  const number = toNumber(inner, value, path, scope);
  const present = Number.isNaN(sentinel)
    ? numberToBytes(inner, scope.call("_not_nan", number, path), scope)
    : scope.call(
        "_not_null_float",
        numberToBytes(inner, number, scope),
        nullBytes,
        `"${spellSentinel(sentinel)}"`,
        path,
      );
  return `(${nullBytes} if ${value} is None else ${present})`;
}

/** Gives the value in the optional's bytes, which is `present` unless they are the sentinel. */
export function nullableFromBytes(
  shape: Nullable,
  data: string,
  present: string,
  scope: Scope,
): string {
  if (Number.isNaN(sentinelOf(shape))) return scope.call("_none_if_nan", present);
  return `(None if ${data} == ${bytesLiteral(shape.null)} else ${present})`;
}
