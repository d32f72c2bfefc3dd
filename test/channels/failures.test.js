// Vitest fails the run at any unhandled error or rejection.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { connect } from "fixrec";
import { generate } from "fixrec/compiler";
import { describe, expect, test } from "vitest";
import { generated, scratch, unhex } from "../support/project.js";
import {
  BLOCK,
  connectBoth,
  drain,
  fault,
  HELLO,
  LINKS,
  New,
  Old,
  OLD_SCHEMA,
  say,
  turns,
} from "./links.js";

const { Chat: Forked } = await generated(OLD_SCHEMA.replace("u16", "i16"));
const FRAME = "0100 0500 6869000000000000";

describe.each(Object.keys(LINKS))("over %s", (kind) => {
  test.each([
    ["no version in common", New, { minVersion: 2 }],
    ["different layouts", Forked, {}],
  ])("%s is incompatible on both sides", async (text, protocol, options) => {
    const { near, far } = await LINKS[kind]();
    const results = await Promise.allSettled([connect(protocol, near, options), connect(Old, far)]);
    for (const { reason } of results) {
      expect(reason).toMatchObject(fault("incompatible", text));
      expect(reason.message).toContain(Old.fingerprint);
      expect(reason.message).toContain(protocol.fingerprint);
    }
  });

  test.each([
    ["expected a fixrec hello", (hand) => hand.write(Buffer.from("G"))],
    ["past the limit of 64 KiB", (hand) => hand.write(unhex("89465850 0100 01000100"))],
    ["before the other side's hello", (hand) => hand.end()],
    ["no hello within 30 ms", () => {}, { timeoutMs: 30 }],
  ])("connect fails with: %s", async (text, act, options) => {
    const { near, byHand, released } = await LINKS[kind]();
    const connecting = connect(Old, near, options);
    act(byHand());
    await expect(connecting).rejects.toMatchObject(fault("protocol", text));
    await released;
  });

  test.each([
    ["no message number 9", "0900", false],
    ["ended inside a frame", "0100 05", true],
  ])("good messages come before: %s", async (text, tail, ends) => {
    const { near, byHand, released } = await LINKS[kind]();
    const connecting = connect(Old, near);
    const hand = byHand();
    hand.write(Buffer.concat([HELLO, unhex(FRAME + FRAME + tail)]));
    if (ends) hand.end();
    const channel = await connecting;
    const error = fault("protocol", text);
    expect(await drain(channel)).toMatchObject({ messages: [say(5), say(5)], error });
    await released;
    channel.send(say(1));
    await expect(channel.send(say(1))).rejects.toMatchObject(error);
    await channel.close();
  });

  test.each(["before", "during"])("an abort %s the handshake", async (when) => {
    const { near, byHand, released } = await LINKS[kind]();
    const controller = new AbortController();
    byHand();
    if (when === "before") controller.abort();
    const connecting = connect(Old, near, { signal: controller.signal });
    controller.abort();
    await expect(connecting).rejects.toBe(controller.signal.reason);
    await released;
  });

  test("an abort ends a waiting send, close and loop", async () => {
    const controller = new AbortController();
    const link = await LINKS[kind]();
    const [channel] = await Promise.all([
      connect(Old, link.near, { signal: controller.signal }),
      connect(Old, link.far),
    ]);
    const sends = Array.from({ length: 8192 }, () => channel.send(BLOCK));
    const [closing, reading] = [channel.close(), drain(channel)];
    await turns(20);
    controller.abort();
    const { reason } = controller.signal;
    await expect(sends.at(-1)).rejects.toBe(reason);
    await expect(closing).rejects.toBe(reason);
    expect((await reading).error).toBe(reason);
  });
});

test("a reset connection fails the loop and later sends", async () => {
  const link = await LINKS.TCP();
  const [channel] = await connectBoth(link);
  link.far.resetAndDestroy();
  for (let count = 0; count < 100; count++) channel.send(BLOCK);
  const { error } = await drain(channel);
  expect(error.code).toMatch(/^(ECONNRESET|EPIPE)$/);
  await expect(channel.send(BLOCK)).rejects.toBe(error);
});

test("a side that does not end after close is cut off", async () => {
  const { near, byHand, released } = await LINKS["a Duplex pair"]();
  byHand().write(HELLO);
  const channel = await connect(Old, near, { timeoutMs: 30 });
  await channel.close();
  expect((await drain(channel)).error).toMatchObject(fault("closed", "did not end within 30 ms"));
  await released;
});

test("a writable that fails ends the wait on its readable", async () => {
  const error = new Error("no room");
  const writable = new WritableStream({ write: () => Promise.reject(error) });
  await expect(connect(Old, { readable: new ReadableStream(), writable })).rejects.toBe(error);
});

test("text on a WebSocket is refused", async () => {
  const { near, far } = await LINKS.ws();
  far.send("hello");
  await expect(connect(Old, near)).rejects.toMatchObject(fault("protocol", "got text"));
});

test.each([
  ["connection", {}],
  ["timeoutMs", { timeoutMs: NaN }],
  ["maxBufferedBytes", { maxBufferedBytes: 0 }],
  ["signal", { signal: new AbortController() }],
])("a bad %s is named", async (path, options) => {
  await expect(connect(Old, {}, options)).rejects.toMatchObject({ code: "invalid-value", path });
});

test("no timer or socket is left after a close or a failure", async () => {
  const folder = scratch({
    "schema.fixrec": OLD_SCHEMA,
    "main.js": `
      import { once } from "node:events";
      import net from "node:net";
      import { connect } from "fixrec";
      import { Chat } from "./schema.js";
      const options = { timeoutMs: 1e9 };
      const talk = (socket) => connect(Chat, socket, options).then((channel) => channel.close());
      const server = net.createServer((socket) => talk(socket).catch(({ code }) => console.log(code)));
      await once(server.listen(0, "127.0.0.1"), "listening");
      const dial = () => net.connect(server.address().port, "127.0.0.1");
      await talk(dial());
      await once(dial().end("GET /").resume(), "close");
      await once(server.close(), "close");
      console.log(process.getActiveResourcesInfo().includes("Timeout"));`,
  });
  await generate(path.join(folder, "schema.fixrec"), { out: folder, target: "js" });
  const settings = { cwd: folder, encoding: "utf8", timeout: 30_000 };
  const result = spawnSync(process.execPath, ["main.js"], settings);
  expect(result).toMatchObject({ status: 0, stdout: "protocol\nfalse\n", stderr: "" });
});
