// Seeded choices. A whole schema is too large for fast-check to shrink usefully, so the schema and
// value generators draw from this instead, and a failure is repeated from its seed.
import { createCipheriv, createHash } from "node:crypto";

export class Random {
  #stream;
  #block = Buffer.alloc(0);
  #used = 0;

  constructor(seed) {
    const key = createHash("sha256").update(String(seed)).digest();
    this.#stream = createCipheriv("aes-256-ctr", key, Buffer.alloc(16));
  }

  bytes(size) {
    return new Uint8Array(this.#stream.update(Buffer.alloc(size)));
  }

  /** From 0 up to, and without, 1. */
  fraction() {
    if (this.#used === this.#block.length) {
      this.#block = Buffer.from(this.bytes(4096));
      this.#used = 0;
    }
    this.#used += 4;
    return this.#block.readUInt32LE(this.#used - 4) / 2 ** 32;
  }

  /** Both ends are included. */
  integer(min, max) {
    return min + Math.floor(this.fraction() * (max - min + 1));
  }

  /** Both ends are included, and they and small magnitudes come up often. */
  bigint(min, max) {
    if (this.chance(0.25)) return this.pick([min, max]);
    const bits = max - min < 2n ** 64n ? 64 : 128;
    const wide = BigInt(
      `0x${Buffer.from(this.bytes(bits / 8))
        .reverse()
        .toString("hex")}`,
    );
    const small = BigInt.asIntN(bits, wide) >> BigInt(this.integer(0, bits - 1));
    return small >= min && small <= max ? small : min + (wide % (max - min + 1n));
  }

  chance(probability) {
    return this.fraction() < probability;
  }

  pick(items) {
    return items[this.integer(0, items.length - 1)];
  }

  many(min, max, make) {
    return Array.from({ length: this.integer(min, max) }, (_, index) => make(index));
  }
}
