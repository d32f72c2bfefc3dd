// The states that each kind of connection can be in, before and after `connect` takes it.
import { Duplex, PassThrough, Writable } from "node:stream";
import { connect } from "fixrec";
import { describe, expect, test } from "vitest";
import { WebSocket } from "ws";
import {
  connectBoth,
  drain,
  fault,
  HELLO,
  LINKS,
  Old,
  say,
  turns,
  webSocketServer,
} from "./links.js";

test.each([
  ["a Node Duplex", null],
  ["a Node Duplex", new Writable()],
  ["or of Node streams", { readable: new PassThrough(), writable: new WritableStream() }],
  ["or of Node streams", { readable: new Writable(), writable: new PassThrough() }],
  ["gives hex text", { readable: new PassThrough({ encoding: "hex" }), writable: new Writable() }],
  ["gives utf8 text", new PassThrough({ encoding: "utf8" })],
])("a connection is refused with: %s", (text, connection) =>
  expect(connect(Old, connection)).rejects.toMatchObject({
    ...fault("invalid-value", text),
    path: "connection",
  }),
);

test("a Duplex that has failed already gives its own error", async () => {
  const error = new Error("no route");
  const stream = new PassThrough().on("error", () => {}).destroy(error);
  await turns(1);
  await expect(connect(Old, stream)).rejects.toBe(error);
});

describe("web streams", () => {
  const greeting = () => new ReadableStream({ start: (source) => source.enqueue(HELLO) });

  test.each([
    ["readable", "getReader", "writable"],
    ["writable", "getWriter", "readable"],
  ])("a locked %s is refused, and the other stream is left free", async (side, lock, other) => {
    const pair = new TransformStream();
    pair[side][lock]();
    await expect(connect(Old, pair)).rejects.toMatchObject(
      fault("invalid-value", `${side} is locked`),
    );
    expect(pair[other].locked).toBe(false);
  });

  test("a failure with no reason is still an error", async () => {
    const readable = new ReadableStream({ start: (source) => source.error() });
    await expect(connect(Old, { readable, writable: new WritableStream() })).rejects.toMatchObject({
      code: "closed",
    });
  });

  test("close gives the cause of a writable that has failed", async () => {
    const error = new Error("no room");
    let sink;
    const writable = new WritableStream({ start: (controller) => void (sink = controller) });
    const channel = await connect(Old, { readable: greeting(), writable });
    await turns(1);
    sink.error(error);
    await expect(channel.close()).rejects.toBe(error);
  });

  test("a socket that ends both ways at once closes in good order", async () => {
    const { near, far } = await LINKS.TCP();
    const [server, client] = await connectBoth({ near: Duplex.toWeb(near), far });
    await client.send(say(1));
    await client.close();
    expect(await drain(server)).toEqual({ messages: [say(1)] });
    await server.close();
  });
});

describe("a WebSocket", () => {
  test("is resumed if it was paused", async () => {
    const link = await LINKS.ws();
    link.near.pause();
    const [channel] = await connectBoth(link);
    expect(channel.version).toBe(1);
  });

  test("that was closed while it was connecting fails as closed", async () => {
    const socket = new WebSocket((await webSocketServer()).url);
    socket.close();
    await expect(connect(Old, socket)).rejects.toThrow(/was closed/);
  });

  test("may be closed by the same signal that aborts the handshake", async () => {
    const socket = new WebSocket((await webSocketServer()).url);
    const controller = new AbortController();
    controller.signal.addEventListener("abort", () => socket.close());
    const connecting = connect(Old, socket, { signal: controller.signal });
    controller.abort(new Error("enough"));
    await expect(connecting).rejects.toThrow("enough");
  });

  test("has its reason for closing quoted", async () => {
    const { near, far } = await LINKS.ws();
    far.close(1008, "bad token");
    await expect(connect(Old, near)).rejects.toMatchObject(
      fault("closed", 'with code 1008: "bad token"'),
    );
  });

  // Node.js 20 has no WebSocket of its own. This is the event that the one in Node.js 24 fires.
  test.each([
    [0, "before the WebSocket had opened"],
    [1, "by an error"],
  ])("in state %i has an empty error explained", async (readyState, text) => {
    const socket = Object.assign(new EventTarget(), { readyState, send() {}, close() {} });
    const connecting = connect(Old, socket);
    socket.dispatchEvent(Object.assign(new Event("error"), { error: new TypeError() }));
    await expect(connecting).rejects.toMatchObject(fault("closed", text));
  });
});
