import { once } from "node:events";
import path from "node:path";
import { connect } from "fixrec";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { describeInBrowser, serveModule } from "../support/browser.js";
import { scratch } from "../support/project.js";
import { BLOCK, drain, New, OLD_SCHEMA, say, says, webSocketServer } from "./links.js";

const PAGE = `
  import { connect } from "fixrec";
  import { Chat } from "./schema.js";
  globalThis.drain = ${drain};
  globalThis.dial = async (url, options) => {
    globalThis.channel = await connect(Chat, new WebSocket(url), options);
  };`;

describeInBrowser("an old page and a new ws server", (openPage) => {
  async function pageFor(url) {
    const folder = scratch({ "schema.fixrec": OLD_SCHEMA, "page.js": PAGE });
    await generate(path.join(folder, "schema.fixrec"), { out: folder, target: "js" });
    const policy = { "Content-Security-Policy": `default-src 'self' ${url}` };
    return openPage(await serveModule(path.join(folder, "page.js"), policy));
  }

  async function meet(options) {
    const { url, accepted } = await webSocketServer();
    const { page, problems } = await pageFor(url);
    const [server] = await Promise.all([
      accepted.then((socket) => connect(New, socket)),
      page.evaluate((args) => globalThis.dial(...args), [url, options]),
    ]);
    return { page, problems, server, socket: await accepted };
  }

  test("talk both ways, in few WebSocket messages", async () => {
    const { page, problems, server, socket } = await meet({});
    let arrivals = 0;
    socket.on("message", () => arrivals++);
    const replies = page.evaluate(async (messages) => {
      for (const message of messages) await globalThis.channel.send(message);
      return globalThis.drain(globalThis.channel);
    }, says(1000));
    let id = 0;
    for await (const message of server) {
      expect(message).toEqual(say(id++, { mood: 7 }));
      await server.send(message);
      if (id === 1000) await server.close();
    }
    expect(await replies).toEqual({ messages: says(1000) });
    expect([arrivals, problems]).toEqual([1, []]);
  });

  test("a WebSocket that is turned away says that it never opened", async () => {
    const { url } = await webSocketServer({ verifyClient: () => false });
    const { page } = await pageFor(url);
    await expect(page.evaluate((to) => globalThis.dial(to), url)).rejects.toThrow(
      "closed before the WebSocket had opened",
    );
  });

  test("a page that does not read is cut off at the limit, and keeps what came before", async () => {
    const { page, problems, server, socket } = await meet({ maxBufferedBytes: 2 ** 20 });
    const closed = once(socket, "close");
    for (let count = 0; count < 1000; count++) server.send(BLOCK);
    await closed;
    const { count, code, text } = await page.evaluate(async () => {
      const { messages, error } = await globalThis.drain(globalThis.channel);
      return { count: messages.length, code: error.code, text: error.message };
    });
    expect([code, problems]).toEqual(["closed", []]);
    expect(text).toMatch(/over 1048576 bytes.*maxBufferedBytes/);
    expect(count * 4098).toBeGreaterThan(2 ** 20);
    expect(count * 4098).toBeLessThan(2 ** 20 + 3 * 2 ** 16);
  });
});
