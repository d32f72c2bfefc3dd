// Any static server that honours Range will do. This one serves a flat folder, on loopback only.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { pipeline } from "node:stream";

const CONTENT_TYPES = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css",
  ".js": "text/javascript",
};

/** Serves the files that `folder` holds now, on a free port. Gives `{ url, close }`. */
export async function serveFolder(folder, extraHeaders = {}) {
  const files = new Map(
    fs.readdirSync(folder).map((name) => [`/${name}`, path.join(folder, name)]),
  );
  files.set("/", files.get("/index.html"));

  const server = http.createServer((request, response) => {
    // fixrec builds no code at run time, so it needs no 'unsafe-eval'.
    response.setHeader("content-security-policy", "default-src 'self'");
    response.setHeaders(new Map(Object.entries(extraHeaders)));
    sendFile(files.get(request.url.split("?")[0]), request.headers.range, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}

function sendFile(file, rangeHeader, response) {
  const stats = file && fs.statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return response.writeHead(404).end();
  const { size, mtimeMs } = stats;
  response.setHeader(
    "content-type",
    CONTENT_TYPES[path.extname(file)] ?? "application/octet-stream",
  );
  // By this the reader notices a file that changes under it.
  response.setHeader("etag", `"${size}-${mtimeMs}"`);

  const range = parseRange(rangeHeader, size);
  if (range) {
    const { start, end } = range;
    if (start > end) return response.writeHead(416, { "content-range": `bytes */${size}` }).end();
    response.writeHead(206, { "content-range": `bytes ${start}-${end}/${size}` });
  }
  // On an error `pipeline` cuts the connection, which is all that is left to do.
  pipeline(fs.createReadStream(file, range), response, () => {});
}

/** HTTP lets a server ignore the forms of range that it does not know. */
function parseRange(header, size) {
  const match = /^bytes=(\d+)-(\d*)$/.exec(header ?? "");
  if (!match) return undefined;
  return { start: Number(match[1]), end: Math.min(Number(match[2] || Infinity), size - 1) };
}
