// A tagged message is the fingerprint's 8 bytes, then the record.
import { fromHex, toHex } from "../buffer/hex.js";
import { checkBounds, checkIsBytes } from "../buffer/memory.js";
import type { Codec, TailCodec } from "../codec.js";
import { FixrecError } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import { atLayout, checkIsCodec, layoutsOf, originOf } from "./at-version.js";
import { checkAllowLoss, type ConversionOptions } from "./options.js";

const TAG_BYTES = 8;

interface Tagged {
  readonly tag: Uint8Array;
  readonly layout: Layout;
  lossyCodec?: Codec<unknown>;
  losslessCodec?: Codec<unknown>;
}

const tagLists = /* @__PURE__ */ new WeakMap<object, Tagged[]>();

/** The codec's own layout first, then the others from the newest down. */
function tagsOf(codec: Codec<unknown>): Tagged[] {
  let tags = tagLists.get(codec);
  if (tags === undefined) {
    checkIsCodec(codec);
    const layouts = new Set([codec.layout, ...layoutsOf(originOf(codec)).reverse()]);
    tags = [...layouts].map((layout) => ({ tag: fromHex(layout.fingerprint)!, layout }));
    tagLists.set(codec, tags);
  }
  return tags;
}

/** New bytes that say which layout they have: for queues and caches, which outlive a version. */
export function serializeTagged<T>(codec: Codec<T>, value: T): Uint8Array<ArrayBuffer> {
  const { tag } = tagsOf(codec)[0]!;
  const allocate = (size: number): Uint8Array<ArrayBuffer> => {
    const bytes = new Uint8Array(TAG_BYTES + size);
    bytes.set(tag);
    return bytes;
  };
  if (codec.sizeOf) return (codec as TailCodec<T>).serialize(value, allocate, TAG_BYTES);
  return codec.serialize(value, allocate(codec.size), TAG_BYTES);
}

/** Reads a tagged message of any recorded version. */
export function deserializeTagged<T>(
  codec: Codec<T>,
  bytes: Uint8Array,
  options?: ConversionOptions,
): T {
  const allowLoss = options === undefined || checkAllowLoss(options);
  const tags = tagsOf(codec);
  checkIsBytes(bytes, codec.name);
  checkBounds(bytes, 0, TAG_BYTES, "A tagged message");
  for (const tagged of tags) {
    let same = 0;
    while (same < TAG_BYTES && bytes[same] === tagged.tag[same]) same++;
    if (same < TAG_BYTES) continue;
    const reader = allowLoss
      ? (tagged.lossyCodec ??= atLayout(originOf(codec), tagged.layout))
      : (tagged.losslessCodec ??= atLayout(originOf(codec), tagged.layout, { allowLoss }));
    return reader.deserialize(bytes, TAG_BYTES) as T;
  }
  const found = toHex(bytes.subarray(0, TAG_BYTES));
  throw new FixrecError(
    "incompatible",
    `no recorded version of ${codec.name} has the fingerprint ${found}: the message is of another type, or of a newer or retired version`,
  );
}
