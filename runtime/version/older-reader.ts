import type { OlderReader } from "../codec.js";
import type { Access } from "../layout/scalar-access.js";
import type { RootShape } from "../layout/shape.js";
import { checkAllowLoss, type ConversionOptions } from "./options.js";
import { convertingReader } from "./plan.js";

/**
 * Reads `stored` bytes as values of `known`, with the reader that was generated for them if there is
 * one. Whatever that refuses is read again with the steps, so they alone decide what damaged bytes
 * give, and which error.
 */
export function olderReader<T>(
  stored: RootShape,
  known: RootShape,
  readKnown: Access<T>["read"],
  generated: OlderReader<T> | undefined,
  options: ConversionOptions = {},
): Access<T>["read"] {
  const allowLoss = checkAllowLoss(options);
  const plan = (): Access<T>["read"] => convertingReader(stored, known, readKnown, { allowLoss });
  if (!generated || (generated.trims && !allowLoss)) return plan();
  const { read } = generated;
  let interpret: Access<T>["read"] | undefined;
  return (view, at, tail) => {
    try {
      return read(view, at, tail);
    } catch {
      return (interpret ??= plan())(view, at, tail);
    }
  };
}
