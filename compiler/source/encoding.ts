import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";

/** The library iconv-lite. It is loaded on demand, because nearly every file is UTF-8. */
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
  return (
    utf16BySeparators(head.subarray(0, 4096)) ??
    utf16ByZeros(head.subarray(0, 512)) ??
    // One long text in another script may have Latin letters only in its name or key.
    utf16ByZeros(head.subarray(0, 16))
  );
}

/** In any script, the spaces, line ends and delimiters are ASCII. */
function utf16BySeparators(sample: Uint8Array): string | undefined {
  const isControl = (byte: number): boolean => byte > 0 && byte < 9;
  // Stray NULs do not turn sound UTF-8 into UTF-16. The sample may end inside a character.
  const isSoundUtf8 = [0, 1, 2, 3].some((cut) => isUtf8(sample.subarray(0, sample.length - cut)));
  if (!sample.includes(0) || (isSoundUtf8 && !sample.some(isControl))) return undefined;
  const separatorsIn = (encoding: string): number => {
    const text = iconv().decode(Buffer.from(sample), encoding).slice(0, -1);
    const isText = !text.includes("\0") && !/\p{Surrogate}./su.test(text);
    return isText ? (text.match(/[\t\n\r ",;|]/g)?.length ?? 0) : 0;
  };
  const [little, big] = [separatorsIn("utf-16le"), separatorsIn("utf-16be")];
  return Math.max(little, big) < 2 ? undefined : clearByteOrder(little, big);
}

/** Every other byte of Latin text is zero. */
function utf16ByZeros(sample: Uint8Array): string | undefined {
  const zerosAt = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  return Math.max(even, odd) <= sample.length / 8 ? undefined : clearByteOrder(odd, even);
}

function clearByteOrder(signsOfLittle: number, signsOfBig: number): string | undefined {
  if (signsOfLittle > signsOfBig * 8) return "utf-16le";
  return signsOfBig > signsOfLittle * 8 ? "utf-16be" : undefined;
}

/** Text as an editor saved it, without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = markedEncoding(buffer) ?? (isUtf8(buffer) ? "utf-8" : "windows-1252");
  const text = encoding === "utf-8" ? buffer.toString() : iconv().decode(buffer, encoding);
  return text.replace(/^\uFEFF+/, "");
}
