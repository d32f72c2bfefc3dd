// The hello's bytes, as docs/protocols.md specifies them.
import { fromHex, toHex } from "../buffer/hex.js";
import { FixrecError } from "../errors.js";

const MAGIC = [0x89, 0x46, 0x58, 0x50];
const HELLO_FORMAT = 1;
const FORMAT_AT = 4;
const SIZE_AT = 6;
/** The magic number, the format, and the size of the whole hello. */
const HELLO_HEAD_BYTES = 10;
const MAX_HELLO_BYTES = 65536;
const OFFER_BYTES = 12;

interface Offer {
  readonly version: number;
  readonly fingerprint: string;
}

export interface Hello {
  readonly name: string;
  /** The versions that a side can speak, oldest first. */
  readonly offers: readonly Offer[];
}

/** How many offers a hello has room for. */
export function maxOffers(name: string): number {
  return Math.floor((MAX_HELLO_BYTES - HELLO_HEAD_BYTES - 4 - name.length) / OFFER_BYTES);
}

export function encodeHello({ name, offers }: Hello): Uint8Array<ArrayBuffer> {
  const countAt = HELLO_HEAD_BYTES + 2 + name.length;
  const bytes = new Uint8Array(countAt + 2 + offers.length * OFFER_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint16(FORMAT_AT, HELLO_FORMAT, true);
  view.setUint32(SIZE_AT, bytes.length, true);
  view.setUint16(HELLO_HEAD_BYTES, name.length, true);
  bytes.set(new TextEncoder().encode(name), HELLO_HEAD_BYTES + 2);
  view.setUint16(countAt, offers.length, true);
  offers.forEach(({ version, fingerprint }, i) => {
    const at = countAt + 2 + i * OFFER_BYTES;
    view.setUint32(at, version, true);
    bytes.set(fromHex(fingerprint)!, at + 4);
  });
  return bytes;
}

/**
 * Gives how many bytes of a hello are needed: those of its head, and once `start` has the head,
 * all. It throws at the first wrong byte, so that a stranger on the connection is not waited for.
 */
export function helloSize(start: Uint8Array): number {
  if (MAGIC.some((byte, i) => i < start.length && start[i] !== byte)) {
    throw new FixrecError(
      "protocol",
      `expected a fixrec hello from the other side, got bytes that start with ${toHex(start)}`,
    );
  }
  const view = new DataView(start.buffer, start.byteOffset);
  const format = start.length < SIZE_AT ? HELLO_FORMAT : view.getUint16(FORMAT_AT, true);
  if (format !== HELLO_FORMAT) {
    throw new FixrecError(
      "incompatible",
      `the other side's hello has format ${format}, and this release knows format ${HELLO_FORMAT}`,
    );
  }
  if (start.length < HELLO_HEAD_BYTES) return HELLO_HEAD_BYTES;
  const size = view.getUint32(SIZE_AT, true);
  if (size > MAX_HELLO_BYTES)
    throw new FixrecError(
      "protocol",
      `the other side's hello claims ${size} bytes, past the limit of 64 KiB`,
    );
  if (size < HELLO_HEAD_BYTES + 4) throw malformed(`it claims ${size} bytes, which are too few`);
  return size;
}

function malformed(reason: string): FixrecError {
  return new FixrecError("protocol", `the other side's hello is malformed: ${reason}`);
}

/** Reads a whole hello. It passes over bytes after the offers, which are for later releases. */
export function decodeHello(bytes: Uint8Array): Hello {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const countAt = HELLO_HEAD_BYTES + 2 + view.getUint16(HELLO_HEAD_BYTES, true);
  const count = countAt + 2 <= bytes.length ? view.getUint16(countAt, true) : Infinity;
  if (countAt + 2 + count * OFFER_BYTES > bytes.length)
    throw malformed(`its name and offers run past its ${bytes.length} bytes`);
  const name = new TextDecoder("utf-8", { ignoreBOM: true }).decode(
    bytes.slice(HELLO_HEAD_BYTES + 2, countAt),
  );
  if (!/^\w+$/.test(name)) throw malformed("its name is not that of a protocol");
  const offers = Array.from({ length: count }, (_, i) => {
    const at = countAt + 2 + i * OFFER_BYTES;
    return {
      version: view.getUint32(at, true),
      fingerprint: toHex(bytes.subarray(at + 4, at + OFFER_BYTES)),
    };
  });
  const rises = offers.every(({ version }, i) => i === 0 || version > offers[i - 1]!.version);
  if (!rises) throw malformed("its versions are not in rising order");
  return { name, offers };
}

/** Gives the highest version that both offer. Both sides come to the same answer, or both throw. */
export function agree(ours: Hello, theirs: Hello): number {
  const theirFingerprints = new Map(
    theirs.offers.map(({ version, fingerprint }) => [version, fingerprint]),
  );
  const common = ours.offers.findLast(({ version }) => theirFingerprints.has(version));
  let reason = "the two sides have no version in common";
  if (ours.name !== theirs.name) reason = "the two sides speak different protocols";
  else if (common) {
    if (theirFingerprints.get(common.version) === common.fingerprint) return common.version;
    reason = `the two sides have different layouts for version ${common.version}`;
  }
  throw new FixrecError(
    "incompatible",
    `${reason}: this side offers ${describeHello(ours)}, and the other ${describeHello(theirs)}`,
  );
}

function describeHello({ name, offers }: Hello): string {
  const newest = offers.slice(-8).map(({ version, fingerprint }) => `${version} (${fingerprint})`);
  const older = offers.length > newest.length ? `${offers[0]!.version}, …, ` : "";
  return `${name.slice(0, 80)} at version ${older}${newest.join(", ") || "none"}`;
}
