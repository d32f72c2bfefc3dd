import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect, onTestFinished, test } from "vitest";
import { serveFolder } from "../../examples/scroll/server.js";
import { fileOf, TRADE, trades } from "../files/files.js";
import { describeInBrowser, serveModule } from "../support/browser.js";
import { generated, scratch } from "../support/project.js";

const { Trade } = await generated(TRADE);
const PAGE = `
  import { RecordReader } from "fixrec";
  import { Trade } from "./schema.js";
  globalThis.openFile = async (url) => void (globalThis.reader = await RecordReader.open(new URL(url), Trade));`;
const ALLOWED = { "access-control-allow-origin": "*" };

describeInBrowser("a file on another origin", (openPage) => {
  async function visit(headers) {
    const name = fileOf(Trade, trades(5000));
    const { url, close } = await serveFolder(path.dirname(name), headers);
    onTestFinished(() => void close());
    const folder = scratch({ "schema.fixrec": TRADE, "page.js": PAGE });
    await generate(path.join(folder, "schema.fixrec"), { out: folder, target: "js" });
    const policy = { "Content-Security-Policy": `default-src 'self' ${url}` };
    const { page } = await openPage(await serveModule(path.join(folder, "page.js"), policy));
    await page.evaluate((file) => globalThis.openFile(file), `${url}file.rec`);
    const lotsOf = (index) =>
      page.evaluate(async (i) => (await globalThis.reader.get(i)).lots, index);
    return { name, lotsOf };
  }

  // The server sends no Access-Control-Allow-Headers, so a preflight would fail.
  test("is read with no preflight, and a change shows although it may be cached", async () => {
    const { name, lotsOf } = await visit({
      ...ALLOWED,
      "access-control-expose-headers": "Content-Range, ETag",
      "cache-control": "max-age=3600",
    });
    expect(await lotsOf(2000)).toBe(-1900);
    fs.utimesSync(name, 1, 1);
    await expect(lotsOf(4999)).rejects.toThrow("the file changed");
  });

  test.each([
    ["another origin that does not allow it", {}],
    ["Access-Control-Expose-Headers", ALLOWED],
  ])("says what the server lacks: %s", (text, headers) =>
    expect(visit(headers)).rejects.toThrow(text),
  );
});
