import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect, onTestFinished, test } from "vitest";
import { serveFolder } from "../../examples/scroll/server.js";
import { fileOf } from "../files/files.js";
import { describeInBrowser, serveModule } from "../support/browser.js";
import { generated, scratch } from "../support/project.js";

// Each record fills a block, so that each `get` needs a request.
const SCHEMA = "record Page { n: u32; pad(20000); }";
const { Page } = await generated(SCHEMA);
const SCRIPT = `
  import { RecordReader } from "fixrec";
  import { Page } from "./schema.js";
  globalThis.getAll = async (url) => {
    const reader = await RecordReader.open(new URL(url), Page);
    return Promise.all(Array.from({ length: reader.length }, (_, i) => reader.get(i)));
  };`;

describeInBrowser("many gets at once", (openPage) => {
  async function visit(count) {
    const pages = Array.from({ length: count }, (_, n) => ({ n }));
    const { url, close } = await serveFolder(path.dirname(fileOf(Page, pages)), {
      "access-control-allow-origin": "*",
      "access-control-expose-headers": "Content-Range, ETag",
    });
    onTestFinished(() => void close());
    const folder = scratch({ "schema.fixrec": SCHEMA, "page.js": SCRIPT });
    await generate(path.join(folder, "schema.fixrec"), { out: folder, target: "js" });
    const policy = { "Content-Security-Policy": `default-src 'self' blob: ${url}` };
    const { page } = await openPage(await serveModule(path.join(folder, "page.js"), policy));
    return { page, pages, file: `${url}file.rec` };
  }

  test("all succeed over HTTP", async () => {
    const { page, pages, file } = await visit(2500);
    expect(await page.evaluate((url) => globalThis.getAll(url), file)).toEqual(pages);
  });

  test("all succeed from a blob: URL", async () => {
    const { page, pages, file } = await visit(50);
    const viaBlob = async (url) =>
      globalThis.getAll(URL.createObjectURL(await (await fetch(url)).blob()));
    expect(await page.evaluate(viaBlob, file)).toEqual(pages);
  });
});
