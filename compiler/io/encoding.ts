import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";

/** Loaded on demand, because nearly every file is UTF-8. */
export function iconv(): typeof import("iconv-lite") {
  return createRequire(import.meta.url)("iconv-lite") as typeof import("iconv-lite");
}

/** The Unicode encoding that a file's start shows, by a byte-order mark or by where its zeros are. */
export function markedEncoding(head: Uint8Array): string | undefined {
  const mark = Buffer.from(head.subarray(0, 4)).toString("hex");
  if (mark.startsWith("efbbbf")) return "utf-8";
  if (mark === "fffe0000") return "utf-32le";
  if (mark === "0000feff") return "utf-32be";
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  const sample = head.subarray(0, 512);
  const zerosAt = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 8) return undefined;
  if (odd > even * 8) return "utf-16le";
  return even > odd * 8 ? "utf-16be" : undefined;
}

/** Text as an editor saved it, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = markedEncoding(buffer) ?? (isUtf8(buffer) ? "utf-8" : "windows-1252");
  const text = encoding === "utf-8" ? buffer.toString() : iconv().decode(buffer, encoding);
  return text.replace(/^\uFEFF+/, "");
}
