// A file on a web server, read by HTTP ranges (RFC 9110, section 14).
import { FixrecError } from "../errors.js";
import { corrupt } from "./io.js";
import type { ByteSource } from "./sources.js";
import { readStream } from "./streams.js";

/** The header and both copies of an ordinary layout, so that opening takes one request. */
const FIRST_REQUEST_BYTES = 16384;

interface Part {
  readonly bytes: Uint8Array;
  readonly size: number;
  /** All that the server says about which file this is. */
  readonly identity: string;
}

export async function httpSource(url: string): Promise<ByteSource> {
  const { username, password } = new URL(url);
  // `fetch` refuses these too, but quotes the whole URL.
  if (username || password)
    throw new FixrecError("invalid-value", "a URL with a user name or password cannot be fetched");
  const first = await fetchPart(url, 0, FIRST_REQUEST_BYTES);
  return {
    size: first.size,
    async read(position, length) {
      if (position < first.bytes.length) return first.bytes.subarray(position, position + length);
      const part = await fetchPart(url, position, length);
      if (part.identity !== first.identity)
        throw corrupt("the file changed on the server while it was being read; open it again");
      return part.bytes;
    },
  };
}

async function fetchPart(url: string, position: number, length: number): Promise<Part> {
  // A browser's cache could join parts of two different files.
  const request = {
    headers: { range: `bytes=${position}-${position + length - 1}` },
    cache: "no-store" as const,
  };
  const response = await fetch(url, request);
  const { status, headers } = response;
  const refuse = async (reason: string): Promise<never> => {
    await response.body?.cancel();
    // The query may be a secret.
    const { origin, pathname } = new URL(url);
    throw new FixrecError("protocol", `${origin}${pathname}: ${reason}`);
  };
  if (status === 416 || (status === 200 && headers.get("content-length") === "0")) {
    await response.body?.cancel();
    return { bytes: new Uint8Array(0), size: 0, identity: "" };
  }
  if (status === 200) return refuse("the server ignores Range requests, and sends the whole file");
  if (status !== 206) return refuse(`the server answered with status ${status}`);
  const range = headers.get("content-range");
  if (range === null)
    return refuse(
      "no Content-Range is to be seen; another origin has to list it in Access-Control-Expose-Headers",
    );
  const [start, last = NaN, size = NaN] =
    /^bytes (\d+)-(\d+)\/(\d+)$/i.exec(range)?.slice(1).map(Number) ?? [];
  if (
    start !== position ||
    !(last >= start && last < position + length && last < size && Number.isSafeInteger(size))
  ) {
    return refuse(`asked for ${request.headers.range}, and got "${range}"`);
  }
  if ((headers.get("content-encoding")?.toLowerCase() ?? "identity") !== "identity")
    return refuse("the server compresses ranges");
  const bytes = await readBody(response, last - start + 1);
  return {
    bytes,
    size,
    identity: `${size} ${headers.get("etag") ?? headers.get("last-modified")}`,
  };
}

/** Takes no more than `length` bytes, however many come. */
async function readBody(response: Response, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  const filled = await readStream(response.body as ReadableStream<Uint8Array>, bytes);
  if (filled !== undefined) return bytes.subarray(0, filled);
  throw new FixrecError("protocol", "the server sent more bytes than its Content-Range says");
}
