import { badValue, describe } from "../buffer/faults.js";
import type { Codec } from "../codec.js";
import { FixrecError } from "../errors.js";
import { codecOf } from "../layout/codec-from-layout.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { olderReader } from "./older-reader.js";
import { checkAllowLoss, type ConversionOptions } from "./options.js";
import { convertingWriter } from "./plan.js";

/** A program may hold both `fixrec` and `fixrec-runtime`, which have to agree on this key. */
const ORIGIN = /* @__PURE__ */ Symbol.for("fixrec.origin");
const lossyCodecs = /* @__PURE__ */ new WeakMap<object, Map<Layout, Codec<unknown>>>();
const losslessCodecs = /* @__PURE__ */ new WeakMap<object, Map<Layout, Codec<unknown>>>();

export function checkIsCodec(codec: Partial<Codec<unknown>> | undefined): void {
  if (typeof codec?.deserialize !== "function" || typeof codec.$read !== "function")
    badValue(codec, "a codec: the constant that has a record's or a union's name", "codec");
}

/** Today's codec, also for one that `atVersion` gave, so that no value is converted twice. */
export function originOf<T, View>(codec: Codec<T, View>): Codec<T, View> {
  return (codec as { [ORIGIN]?: Codec<T, View> })[ORIGIN] ?? codec;
}

/** Every recorded layout, oldest first. */
export function layoutsOf({
  history = [],
  layout,
}: Pick<Codec<unknown>, "history" | "layout">): Layout[] {
  return [...history, layout];
}

/** A codec for today's type whose size, fingerprint and bytes are those of a recorded version. */
export function atVersion<T>(
  codec: Codec<T>,
  version: number,
  options: ConversionOptions = {},
): Codec<T> {
  checkIsCodec(codec);
  const today = originOf(codec);
  const layouts = layoutsOf(today);
  const layout = layouts.find((recorded) => recorded.version === version);
  if (layout) return atLayout(today, layout, options);
  const known = layouts.map((recorded) => recorded.version).join(", ");
  throw new FixrecError(
    "incompatible",
    `${today.name} has no version ${describe(version)}; it has ${known}`,
  );
}

/** A codec for today's type whose bytes are those of `layout`. Each is made once. */
export function atLayout<T>(
  today: Codec<T>,
  layout: Layout,
  options: ConversionOptions = {},
): Codec<T> {
  const codecsByLayout = checkAllowLoss(options) ? lossyCodecs : losslessCodecs;
  if (layout === today.layout) return today;
  const made = codecsByLayout.get(today) ?? new Map<Layout, Codec<unknown>>();
  codecsByLayout.set(today, made);
  if (!made.has(layout)) {
    const [stored, known] = [rootOf(layout), rootOf(today.layout)];
    const codec = codecOf(
      layout,
      stored,
      layout.fingerprint === today.fingerprint
        ? { read: today.$read, write: today.$write }
        : {
            read: olderReader(
              stored,
              known,
              today.$read,
              today.$readers?.[layout.fingerprint],
              options,
            ),
            write: convertingWriter(stored, known, today.$write, options),
          },
    );
    made.set(layout, codec);
    Object.defineProperty(codec, ORIGIN, { value: today });
  }
  return made.get(layout) as Codec<T>;
}
