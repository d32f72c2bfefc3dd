// Servers and Blobs that do not behave as a plain file does.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { RecordReader } from "fixrec";
import { describe, expect, onTestFinished, test } from "vitest";
import { generated } from "../support/project.js";
import {
  bytesOf,
  collected,
  DATA_OFFSET,
  failure,
  saved,
  TRADE,
  trades,
  withHeader,
} from "./files.js";

const { Trade } = await generated(TRADE);
const { Page } = await generated("record Page { n: u32; pad(20000); }");
const bytes = bytesOf(Trade, trades(1000));
const COUNT_AT = 24;
const HTML = { "content-type": "text/html; charset=utf-8" };

async function served(answer) {
  const server = http.createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return new URL(`http://127.0.0.1:${server.address().port}/file.rec`);
}

const inRanges = (body, headers) => (request, response) => {
  const [start, last] = request.headers.range.match(/\d+/g).map(Number);
  const part = body.subarray(start, last + 1);
  const range = `bytes ${start}-${start + part.length - 1}/${body.length}`;
  response.writeHead(206, { ...headers, "content-range": range }).end(part);
};

test("2,500 gets at once, by two readers, make 32 requests at a time and outlast failures", async () => {
  const numbers = Array.from({ length: 1250 }, (_, n) => n);
  const answer = inRanges(
    bytesOf(
      Page,
      numbers.map((n) => ({ n })),
    ),
  );
  let [open, most, failing] = [0, 0, 0];
  const url = await served((request, response) => {
    most = Math.max(most, ++open);
    setTimeout(() => {
      open--;
      if (failing-- > 0) response.writeHead(503).end();
      else answer(request, response);
    }, 5);
  });
  const readers = [await RecordReader.open(url, Page), await RecordReader.open(url, Page)];
  failing = 40;
  const results = await Promise.allSettled(numbers.slice(0, 40).map((n) => readers[0].get(n)));
  expect(results.map(({ reason }) => reason)).toEqual(Array(40).fill(failure("protocol", "503")));
  const pages = await Promise.all(readers.flatMap((reader) => numbers.map((n) => reader.get(n))));
  expect(pages.map(({ n }) => n)).toEqual([...numbers, ...numbers]);
  expect(most).toBeGreaterThan(1);
  expect(most).toBeLessThanOrEqual(32);
});

describe("a web page in place of the file", () => {
  const PAGE = Buffer.from("\uFEFF\n<!DOCTYPE html><title>Shop</title>");

  test.each([
    ["with status 200", (_, response) => response.writeHead(200, HTML).end("<p>Sign in")],
    ["without a type", (_, response) => response.end(PAGE)],
    ["that never ends", (_, response) => response.writeHead(200, HTML).write(PAGE)],
    ["in ranges", inRanges(PAGE, HTML)],
  ])("is named %s", async (_, answer) => {
    await expect(RecordReader.open(await served(answer), Trade)).rejects.toEqual(
      failure("protocol", "file.rec: an HTML page came back, not a record file"),
    );
  });

  test("is named with the place that a redirect led to", async () => {
    const url = await served(({ url }, response) =>
      url === "/file.rec"
        ? response.writeHead(302, { location: "/login?token=1" }).end()
        : response.end(PAGE),
    );
    await expect(RecordReader.open(url, Trade)).rejects.toEqual(
      failure("protocol", "/login, not a"),
    );
  });

  test("is not assumed of a record file that has the type text/html", async () => {
    const reader = await RecordReader.open(await served(inRanges(bytes, HTML)), Trade);
    expect(await collected(reader)).toEqual(trades(1000));
    const whole = await served((_, response) => response.writeHead(200, HTML).end(bytes));
    await expect(RecordReader.open(whole, Trade)).rejects.toEqual(
      failure("protocol", "ignores Range"),
    );
  });
});

test("a blob: URL is read to its last byte, and a revoked one is named", async () => {
  const url = new URL(URL.createObjectURL(new Blob([bytes])));
  expect(await collected(await RecordReader.open(url, Trade))).toEqual(trades(1000));
  URL.revokeObjectURL(url.href);
  await expect(RecordReader.open(url, Trade)).rejects.toEqual(failure("protocol", "revoked"));
});

describe("fs.openAsBlob", () => {
  test.each([0, 100, 10_000, 2 ** 24])(
    "of 4 GiB and %i bytes is read, or is blamed",
    async (more) => {
      const size = 2 ** 32 + more;
      const count = Math.floor((size - DATA_OFFSET) / 22);
      const name = saved(
        withHeader(bytes, (header) => header.writeBigUInt64LE(BigInt(count), COUNT_AT)),
      );
      onTestFinished(() => fs.rmSync(name));
      fs.truncateSync(name, size);
      const blob = await fs.openAsBlob(name);
      const opening = RecordReader.open(blob, Trade);
      if (blob.size === size) expect((await opening).length).toBe(count);
      else await expect(opening).rejects.toEqual(failure("invalid-value", "openAsBlob.*4 GiB"));
    },
  );

  test("is not blamed for a file that is cut off", async () => {
    const blob = await fs.openAsBlob(saved(bytes.subarray(0, -1)));
    await expect(RecordReader.open(blob, Trade)).rejects.toEqual(failure("corrupt", "cut off"));
  });
});
