import { once } from "node:events";
import path from "node:path";
import { connect } from "fixrec";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { webSocketServer } from "../channels/links.js";
import { describeInBrowser, serveModule } from "../support/browser.js";
import { generated, scratch } from "../support/project.js";

const schemaOf = (version, number) => `version ${version};
  protocol Desk { square: ${number} -> ${number} = 1; title -> string(..) = 2; wait -> () = 3; }`;
const history = scratch();
await generated(schemaOf(1, "u16"), history);
const { Desk } = await generated(schemaOf(2, "u32"), history);

const PAGE = `
  import { connect } from "fixrec";
  import { Desk } from "./schema.js";
  const handlers = { title: () => "Zoë's page", square: () => { throw new Error("private"); } };
  globalThis.logged = [];
  globalThis.dial = async (url) => {
    const onError = (error) => logged.push(error.message);
    globalThis.channel = await connect(Desk, new WebSocket(url), { handlers, onError });
  };`;

describeInBrowser("calls between an old page and a new ws server", (openPage) => {
  async function meet(handlers) {
    const { url, accepted } = await webSocketServer();
    const folder = scratch({ "schema.fixrec": schemaOf(1, "u16"), "page.js": PAGE });
    await generate(path.join(folder, "schema.fixrec"), { out: folder, target: "js" });
    const policy = { "Content-Security-Policy": `default-src 'self' ${url}` };
    const opened = await openPage(await serveModule(path.join(folder, "page.js"), policy));
    const [server] = await Promise.all([
      accepted.then((socket) => connect(Desk, socket, { handlers })),
      opened.page.evaluate((to) => globalThis.dial(to), url),
    ]);
    return { ...opened, server, socket: await accepted };
  }

  test("go both ways, and an exception stays in the page", async () => {
    const { page, problems, server } = await meet({
      square: (number) => number ** 2,
      title: async () => `About ${await server.call("title")}`,
    });
    await expect(server.call("square", 2)).rejects.toMatchObject({ failure: "failed" });
    await expect(server.call("wait")).rejects.toMatchObject({ failure: "unhandled" });
    const numbers = Array.from({ length: 200 }, (_, number) => number);
    const seen = await page.evaluate(async (all) => {
      const { channel, logged } = globalThis;
      const squares = await Promise.all(all.map((number) => channel.call("square", number)));
      return { squares, title: await channel.call("title"), logged };
    }, numbers);
    const squares = numbers.map((number) => number * number);
    expect(seen).toEqual({ squares, title: "About Zoë's page", logged: ["private"] });
    expect(problems).toEqual([]);
  });

  test("a call that the page gives up aborts its handler, and the channel goes on", async () => {
    let aborted;
    const { page, problems } = await meet({
      wait: (_, { signal }) => (aborted = once(signal, "abort")),
      square: (number) => aborted.then(() => number ** 2),
    });
    const seen = await page.evaluate(async () => {
      const { channel } = globalThis;
      const waiting = channel.call("wait", undefined, { signal: AbortSignal.timeout(10) });
      return [await waiting.catch(({ name }) => name), await channel.call("square", 3)];
    });
    expect([seen, problems]).toEqual([["TimeoutError", 9], []]);
  });

  test("a waiting call rejects when the connection breaks", async () => {
    const { page, problems, socket } = await meet({
      wait: () => new Promise(() => socket.terminate()),
    });
    const seen = await page.evaluate(() =>
      globalThis.channel.call("wait").catch(({ code, cause }) => [code, cause.code]),
    );
    expect([seen, problems]).toEqual([["closed", "closed"], []]);
  });
});
