import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { RecordReader } from "fixrec";
import { describe, expect, onTestFinished, test } from "vitest";
import { generated } from "../support/project.js";
import {
  bytesOf,
  collected,
  failure,
  fileOf,
  POST,
  posts,
  repacked,
  saved,
  TRADE,
  trade,
  trades,
} from "./files.js";

const { Trade, Post } = await generated(`${TRADE} ${POST}`);
const records = trades(5000);
const bytes = bytesOf(Trade, records);

function sendRange(
  request,
  response,
  { body = bytes, headers = { etag: '"1"' }, shift = 0, most = Infinity } = {},
) {
  const [first, last] = request.headers.range.match(/\d+/g).map(Number);
  const [start, end] = [first + shift, Math.min(last + 1, body.length, first + most)];
  if (start >= body.length) return response.writeHead(416).end();
  response.writeHead(206, {
    ...headers,
    "content-range": `bytes ${start}-${end - 1}/${body.length}`,
  });
  response.end(body.subarray(start, end));
}

async function served(answer) {
  const server = http.createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return new URL(`http://127.0.0.1:${server.address().port}/file.rec?token=secret`);
}

const rangesWith = (options) => (request, response) => sendRange(request, response, options);
const partial = (range, send) => (_, response) =>
  send(response.writeHead(206, { "content-range": `bytes ${range}` }));
const unsatisfiable = (size) => (_, response) =>
  response.writeHead(416, { "content-range": `bytes */${size}` }).end();

describe.each([
  ["fixed records", Trade, records, bytes],
  ["tails", Post, posts(5000), bytesOf(Post, posts(5000))],
  [
    "packed tails",
    Post,
    posts(5000),
    fs.readFileSync(repacked(fileOf(Post, posts(5000)), "deflate")),
  ],
])("with %s", (_, codec, records, bytes) => {
  test.each([
    ["bytes at an odd offset", () => Buffer.concat([Buffer.alloc(3), bytes]).subarray(3)],
    ["a Blob", () => new Blob([bytes])],
    ["short reads", () => ({ size: bytes.length, read: async (at) => bytes.subarray(at, at + 7) })],
    ["a Blob of a file", () => fs.openAsBlob(saved(bytes))],
    ["HTTP", () => served(rangesWith({ body: bytes }))],
    ["HTTP with short ranges", () => served(rangesWith({ body: bytes, most: 5000 }))],
    [
      "HTTP behind a redirect",
      async () => {
        const { href: location } = await served(rangesWith({ body: bytes }));
        return served((_, response) => response.writeHead(302, { location }).end());
      },
    ],
  ])("reads from %s", async (_, source) => {
    const reader = await RecordReader.open(await source(), codec, { cacheBytes: 0 });
    const indexes = [4999, 0, 126, 3000, 4999];
    expect(reader.length).toBe(5000);
    expect(await Promise.all(indexes.map((i) => reader.get(i)))).toEqual(
      indexes.map((i) => records[i]),
    );
    expect(await collected(reader)).toEqual(records);
    expect(await collected(reader.scan(10, 13))).toEqual(records.slice(10, 13));
    await expect(reader.get(5000)).rejects.toEqual(failure("out-of-bounds"));
  });
});

test.each([
  "file.rec",
  new URL("file:///file.rec"),
  null,
  { size: -1, read() {} },
  { size: 9, read: () => "text" },
])("refuses the source %j", (source) =>
  expect(RecordReader.open(source, Trade)).rejects.toEqual(failure("invalid-value", "source")),
);

test("a source that ends before its size is cut off", async () => {
  const read = (at, length) => bytes.subarray(0, -1).subarray(at, at + length);
  const reader = await RecordReader.open({ size: bytes.length, read }, Trade);
  await expect(reader.get(4999)).rejects.toEqual(failure("corrupt", "cut off", { index: 4999 }));
  expect(await reader.get(4998)).toEqual(trade(4998));
});

test("notices that a Blob's file has changed", async () => {
  const name = saved(bytes);
  const reader = await RecordReader.open(await fs.openAsBlob(name), Trade);
  fs.appendFileSync(name, "more");
  await expect(reader.get(4000)).rejects.toEqual(failure("corrupt", "changed"));
});

test("an error does not repeat the whole of a data: URL", async () => {
  const url = new URL(`data:;base64,${bytes.toString("base64")}`);
  await expect(RecordReader.open(url, Trade)).rejects.toEqual(
    failure("protocol", /^data:.{0,400}$/),
  );
});

describe("over HTTP", () => {
  test("a password in the URL stays out of the error", async () => {
    const url = Object.assign(await served(sendRange), { username: "me", password: "secret" });
    const error = await RecordReader.open(url, Trade).catch((thrown) => thrown);
    expect(error).toEqual(failure("invalid-value", "password"));
    expect(error.message).not.toContain("secret");
  });

  test("the name of a content coding has no case", async () => {
    const url = await served((request, response) =>
      sendRange(request, response.setHeader("content-encoding", "Identity")),
    );
    expect(await (await RecordReader.open(url, Trade)).get(4000)).toEqual(trade(4000));
  });

  test("opening is one request, neighbours share one, and a failed one is tried again", async () => {
    let requests = 0;
    const url = await served((request, response) =>
      ++requests === 2 ? response.writeHead(503).end() : sendRange(request, response),
    );
    const reader = await RecordReader.open(url, Trade);
    expect(requests).toBe(1);
    await expect(reader.get(4000)).rejects.toEqual(failure("protocol", "503"));
    expect(await Promise.all([reader.get(4000), reader.get(4001)])).toEqual(
      [4000, 4001].map(trade),
    );
    expect(requests).toBe(3);
  });

  test.each([
    ["ignores Range", (_, response) => response.end(bytes)],
    ["status 404", (_, response) => response.writeHead(404).end()],
    ["no Content-Range", (_, response) => response.writeHead(206).end(bytes)],
    ['got Content-Range "bytes 1-', rangesWith({ shift: 1 })],
    ["more bytes", partial("0-9/99", (response) => response.end(bytes))],
    ["none of the bytes", partial("0-9/99", (response) => response.end())],
    ["broke off", partial("0-9/99", (response) => response.write("abc", () => response.destroy()))],
    ["lacks the file's size", partial("0-9/*", (response) => response.end("0123456789"))],
    ["Content-Encoding: gzip", rangesWith({ headers: { "content-encoding": "gzip" } })],
    ["416, although the file has 99 bytes", unsatisfiable(99)],
    ["bytes=0-16383 failed .UND_ERR_SOCKET", (_, response) => response.destroy()],
  ])("says: %s", async (text, answer) => {
    const url = await served(answer);
    const error = await RecordReader.open(url, Trade).catch((thrown) => thrown);
    expect(error).toEqual(failure("protocol", text));
    expect(error.message).toContain(`${url.origin}/file.rec: `);
    expect(error.message).not.toContain("secret");
  });

  test.each([
    ["a bare 416", rangesWith({ body: Buffer.alloc(0) })],
    ["416 with a size", unsatisfiable(0)],
    ["200", (_, response) => response.end()],
  ])("an empty file is known by %s", async (_, answer) => {
    const opening = RecordReader.open(await served(answer), Trade);
    await expect(opening).rejects.toEqual(failure("corrupt", "empty"));
  });

  test("an answer that is refused does not stay open", async () => {
    let closed;
    const url = await served((_, response) => {
      closed = once(response, "close");
      response.write(bytes);
    });
    await expect(RecordReader.open(url, Trade)).rejects.toEqual(failure("protocol", "200"));
    await closed;
  });

  const stamped = (etag, day) => ({
    headers: { ...(etag && { etag }), "last-modified": new Date(2024, 0, day).toUTCString() },
  });

  async function getAfterChange(before, after) {
    const state = { ...before };
    const reader = await RecordReader.open(await served(rangesWith(state)), Trade);
    Object.assign(state, after);
    return reader.get(4000);
  }

  test.each([
    ["its ETag", stamped('"1"', 1), stamped('"2"', 1)],
    ["its weak ETag", stamped('W/"1"', 1), stamped('W/"2"', 1)],
    ["its date", stamped(undefined, 1), stamped(undefined, 2)],
    ["its date, under a weak ETag", stamped('W/"1"', 1), stamped('W/"1"', 2)],
    ["its size", {}, { body: Buffer.concat([bytes, Buffer.alloc(1)]) }],
    ["its end", {}, { body: bytes.subarray(0, 20000) }],
  ])("notices a changed file by %s", (_, before, after) =>
    expect(getAfterChange(before, after)).rejects.toEqual(
      failure("corrupt", "file.rec: .*changed"),
    ),
  );

  test.each([
    ["a proxy weakens its ETag", stamped('"1"', 1), stamped('W/"1"', 1)],
    ["only its date differs, under a strong ETag", stamped('"1"', 1), stamped('"1"', 2)],
  ])("a file is the same if %s", async (_, before, after) => {
    expect(await getAfterChange(before, after)).toEqual(trade(4000));
  });
});
