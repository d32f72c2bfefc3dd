// A file on a web server, read by HTTP ranges (RFC 9110, section 14).
import { FixrecError } from "../errors.js";
import { corrupt } from "./io.js";
import { queued } from "./request-queue.js";
import type { ByteSource } from "./byte-source.js";
import { discard, firstChunkOf, readStream } from "./streams.js";

/** This covers the header and both copies of an ordinary layout, so opening takes one request. */
const FIRST_REQUEST_BYTES = 16384;
/** Messages cut a URL short, because a `data:` URL holds the whole file. */
const MAX_URL_LENGTH_SHOWN = 200;
/** This much of an answer tells a web page from a record file. */
const SNIFFED_BYTES = 512;

interface Part {
  readonly bytes: Uint8Array;
  /** The size of the whole file. */
  readonly size: number;
  readonly headers: Headers;
}

export async function httpSource(url: string): Promise<ByteSource> {
  checkUrl(url);
  const { origin } = new URL(url);
  const request = (position: number, length: number): Promise<Part> =>
    queued(origin, () => fetchPart(url, position, length));
  const first = await request(0, FIRST_REQUEST_BYTES);
  return {
    size: first.size,
    async read(position, length) {
      if (position < first.bytes.length) return first.bytes.subarray(position, position + length);
      const part = await request(position, length);
      if (isSameFile(first, part)) return part.bytes;
      throw corrupt(`${displayUrl(url)}: the file changed while it was being read; open it again`);
    },
  };
}

function checkUrl(url: string): void {
  const refuse = (reason: string): never => {
    throw new FixrecError("invalid-value", reason, { path: "source" });
  };
  const { protocol, username, password } = new URL(url);
  // `fetch` refuses these too, but quotes the whole URL.
  if (username || password) refuse("a URL with a user name or password cannot be fetched");
  if (protocol === "file:")
    refuse("a file: URL cannot be fetched in ranges; use RecordFile.open, or pass a Blob");
}

/** Gives the URL for a message, without its query, which may be a secret. */
function displayUrl(url: string): string {
  return url.replace(/[?#].*/s, "").slice(0, MAX_URL_LENGTH_SHOWN);
}

/**
 * Whether two answers are parts of the same file. We compare them ourselves, since If-Match would
 * cost a CORS preflight and fails on weak ETags.
 */
function isSameFile(a: Part, b: Part): boolean {
  const [tagA, tagB] = [a.headers.get("etag"), b.headers.get("etag")];
  // A proxy may weaken the ETag of some answers only.
  if (a.size !== b.size || tagA?.replace(/^W\//, "") !== tagB?.replace(/^W\//, "")) return false;
  // A weak ETag may outlast a change of the bytes (section 8.8.1).
  const isStrong = [tagA, tagB].every((tag) => tag?.startsWith("W/") === false);
  return isStrong || a.headers.get("last-modified") === b.headers.get("last-modified");
}

async function fetchPart(url: string, position: number, length: number): Promise<Part> {
  const fail = (reason: string, details = {}): never => {
    throw new FixrecError("protocol", `${displayUrl(url)}: ${reason}`, details);
  };
  const range = `bytes=${position}-${position + length - 1}`;
  // A browser's cache could join parts of two different files.
  const request = { headers: { range }, cache: "no-store" as const };
  const response = await fetch(url, request).catch((cause: unknown) =>
    fail(`the request for ${range} failed (${whyFetchFailed(url, cause)})`, { cause }),
  );
  const { headers, body } = response;
  const extent = extentOf(response, position, length);
  const refusePage = (start: Uint8Array): void => {
    if (!isWebPage(start, headers)) return;
    const from = response.redirected ? ` from ${displayUrl(response.url)}` : "";
    fail(`an HTML page came back${from}, not a record file; the URL may be wrong, or need a login`);
  };
  if (typeof extent === "string" && response.status === 200) refusePage(await firstChunkOf(body));
  else if (typeof extent === "string" || extent.length === 0) await discard(body);
  if (typeof extent === "string") return fail(`asked for ${range}, and ${extent}`);
  const bytes = new Uint8Array(extent.length);
  if (extent.length === 0) return { bytes, size: extent.size, headers };

  const filled = await readStream(body as ReadableStream<Uint8Array>, bytes).catch(
    (cause: unknown) => fail(`the answer for ${range} broke off`, { cause }),
  );
  // A server that answers every unknown path with its front page may do so in ranges.
  if (filled && position === 0) refusePage(bytes.subarray(0, filled));
  // Fewer bytes are a short read, but none would pass for the end of the file.
  if (filled) return { bytes: bytes.subarray(0, filled), size: extent.size, headers };
  const amount = filled === 0 ? "none of the bytes that" : "more bytes than";
  return fail(`asked for ${range}, and the server sent ${amount} its Content-Range states`);
}

/** Whether an answer is HTML. Its type alone proves nothing: some servers call every file that. */
function isWebPage(start: Uint8Array, headers: Headers): boolean {
  const text = new TextDecoder().decode(start.subarray(0, SNIFFED_BYTES));
  if (/^\s*<(!doctype html|html)/i.test(text)) return true;
  // A record file's first byte is not valid UTF-8.
  return /html/i.test(headers.get("content-type") ?? "") && /^[^\uFFFD]/.test(text);
}

/** Node.js gives the reason in `cause`. A browser keeps it from the page. */
function whyFetchFailed(url: string, error: unknown): string {
  if (url.startsWith("blob:")) return "the URL is revoked, or belongs to another page or thread";
  const { cause } = error as { cause?: { code?: string; message?: string } };
  return cause?.code ?? cause?.message ?? "no connection, or another origin that does not allow it";
}

/** The size of the file and the length of the part that an answer holds, or what is wrong with it. */
function extentOf(
  { status, headers }: Response,
  position: number,
  length: number,
): { size: number; length: number } | string {
  const range = headers.get("content-range");
  if (status === 416) {
    const size = Number(/^bytes \*\/(\d+)$/i.exec(range ?? "")?.[1] ?? 0);
    if (size <= position) return { size, length: 0 };
    return `the server answered with status 416, although the file has ${size} bytes`;
  }
  if (status === 200) {
    if (headers.get("content-length") === "0") return { size: 0, length: 0 };
    return "the server ignores Range requests: it answered with status 200";
  }
  if (status !== 206) return `the server answered with status ${status}`;
  if (range === null)
    return "the answer shows no Content-Range; another origin has to list it in Access-Control-Expose-Headers";
  if (range.endsWith("/*")) return `got Content-Range "${range}", which lacks the file's size`;
  const [start, last = NaN, size = NaN] =
    /^bytes (\d+)-(\d+)\/(\d+)$/i.exec(range)?.slice(1).map(Number) ?? [];
  const isAsked = start === position && last >= start && last < position + length;
  if (!(isAsked && last < size && Number.isSafeInteger(size)))
    return `got Content-Range "${range}"`;
  const coding = headers.get("content-encoding") || "identity";
  if (coding.toLowerCase() !== "identity")
    return `the server compresses ranges (Content-Encoding: ${coding})`;
  return { size, length: last - position + 1 };
}
