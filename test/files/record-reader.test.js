import { once } from "node:events";
import http from "node:http";
import { RecordReader } from "fixrec";
import { describe, expect, onTestFinished, test } from "vitest";
import { generated } from "../support/project.js";
import { bytesOf, collected, failure, TRADE, trade, trades } from "./files.js";

const { Trade } = await generated(TRADE);
const records = trades(5000);
const bytes = bytesOf(Trade, records);

function sendRange(
  request,
  response,
  { body = bytes, etag = '"1"', shift = 0, most = Infinity } = {},
) {
  const [first, last] = request.headers.range.match(/\d+/g).map(Number);
  const [start, end] = [first + shift, Math.min(last + 1, body.length, first + most)];
  if (start >= body.length) return response.writeHead(416).end();
  response.writeHead(206, { etag, "content-range": `bytes ${start}-${end - 1}/${body.length}` });
  response.end(body.subarray(start, end));
}

async function served(answer) {
  const server = http.createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return new URL(`http://127.0.0.1:${server.address().port}/file.rec?token=secret`);
}

const rangesWith = (options) => (request, response) => sendRange(request, response, options);

test.each([
  ["bytes at an odd offset", () => Buffer.concat([Buffer.alloc(3), bytes]).subarray(3)],
  ["a Blob", () => new Blob([bytes])],
  ["short reads", () => ({ size: bytes.length, read: async (at) => bytes.subarray(at, at + 7) })],
  ["HTTP", () => served(sendRange)],
  ["HTTP with short ranges", () => served(rangesWith({ most: 5000 }))],
])("reads from %s", async (_, source) => {
  const reader = await RecordReader.open(await source(), Trade, { cacheBytes: 0 });
  const indexes = [4999, 0, 126, 3000, 4999];
  expect(reader.length).toBe(5000);
  expect(await Promise.all(indexes.map((i) => reader.get(i)))).toEqual(indexes.map(trade));
  expect(await collected(reader)).toEqual(records);
  expect(await collected(reader.scan(10, 13))).toEqual(records.slice(10, 13));
  await expect(reader.get(5000)).rejects.toEqual(failure("out-of-bounds"));
});

test.each(["file.rec", null, { size: -1, read() {} }, { size: 9, read: () => "text" }])(
  "refuses the source %j",
  (source) =>
    expect(RecordReader.open(source, Trade)).rejects.toEqual(failure("invalid-value", "source")),
);

test("a source that ends before its size is cut off", async () => {
  const read = (at, length) => bytes.subarray(0, -1).subarray(at, at + length);
  const reader = await RecordReader.open({ size: bytes.length, read }, Trade);
  await expect(reader.get(4999)).rejects.toEqual(failure("corrupt", "cut off", { index: 4999 }));
  expect(await reader.get(4998)).toEqual(trade(4998));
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
    ["ignores Range", "protocol", (_, response) => response.end(bytes)],
    ["status 404", "protocol", (_, response) => response.writeHead(404).end()],
    ["no Content-Range", "protocol", (_, response) => response.writeHead(206).end(bytes)],
    ["asked for", "protocol", rangesWith({ shift: 1 })],
    [
      "more bytes",
      "protocol",
      (_, response) => response.writeHead(206, { "content-range": "bytes 0-9/99" }).end(bytes),
    ],
    ["empty", "corrupt", rangesWith({ body: Buffer.alloc(0) })],
  ])("says: %s", async (text, code, answer) => {
    const error = await RecordReader.open(await served(answer), Trade).catch((thrown) => thrown);
    expect(error).toEqual(failure(code, text));
    expect(error.message).not.toContain("secret");
  });

  test.each([
    ["its ETag", { etag: '"2"' }],
    ["its size", { body: Buffer.concat([bytes, Buffer.alloc(1)]) }],
    ["its end", { body: bytes.subarray(0, 20000) }],
  ])("notices a changed file by %s", async (_, change) => {
    const state = {};
    const reader = await RecordReader.open(await served(rangesWith(state)), Trade);
    Object.assign(state, change);
    await expect(reader.get(4000)).rejects.toEqual(failure("corrupt", "changed"));
  });
});
