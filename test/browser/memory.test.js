// Browsers' TextDecoder and TextEncoder refuse memory that those of Node.js take.
import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { describeInBrowser, serveModule } from "../support/browser.js";
import { scratch } from "../support/project.js";

// Only an isolated page has SharedArrayBuffer.
const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};
const TEXTS = ["plain ASCII, ".repeat(20), "Grüße aus 札幌 😀 ".repeat(12)];

const PAGE = `
  import { codecFromLayout } from "fixrec";
  import { Note } from "./note.js";

  const buffers = {
    shared: () => new SharedArrayBuffer(Note.size),
    growable: () => new SharedArrayBuffer(Note.size, { maxByteLength: 4096 }),
    resizable: () => new ArrayBuffer(Note.size, { maxByteLength: 4096 }),
  };
  globalThis.roundTrips = (kind, text) =>
    [Note, codecFromLayout(Note.layout)].map((codec) => {
      const bytes = new Uint8Array(buffers[kind]());
      codec.serialize({ text }, bytes);
      return { bytes: [...bytes], text: codec.deserialize(bytes).text };
    });
`;

describeInBrowser("long text in a browser", (openPage) => {
  test("is written to and read from shared and resizable memory", async () => {
    const folder = scratch({
      "note.fixrec": "record Note { text: string(400); }",
      "page.js": PAGE,
    });
    await generate(path.join(folder, "note.fixrec"), { out: folder, target: "js" });
    const url = await serveModule(path.join(folder, "page.js"), ISOLATION);
    const { page, problems } = await openPage(url);

    for (const text of TEXTS) {
      const expected = { text, bytes: [...Buffer.concat([Buffer.from(text)], 400)] };
      for (const kind of ["shared", "growable", "resizable"]) {
        const results = await page.evaluate((args) => globalThis.roundTrips(...args), [kind, text]);
        expect(results, kind).toEqual([expected, expected]);
      }
    }
    expect(problems).toEqual([]);
  });
});
