// A protocol in two versions, and the two ends of each kind of connection, on loopback.
import { once } from "node:events";
import net from "node:net";
import { Duplex, PassThrough } from "node:stream";
import { connect, Peer } from "fixrec";
import { expect, onTestFinished, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { generated, scratch } from "../support/project.js";

export const OLD_SCHEMA = `version 1;
  record Say { id: u16; text: string(8); }
  record Block { data: bytes(4096); }
  protocol Chat { say: Say = 1; block: Block = 2; }`;
const NEW_SCHEMA = `version 2;
  record Say { id: u32; text: string(8); mood: u8 = 7; }
  record Block { data: bytes(4096); }
  protocol Chat { say: Say = 1; block: Block = 2; bye = 3; }`;

const folder = scratch();
export const { Chat: Old } = await generated(OLD_SCHEMA, folder);
export const { Chat: New } = await generated(NEW_SCHEMA, folder);

export const say = (id, more) => ({ kind: "say", value: { id, text: "hi", ...more } });
export const says = (count) => Array.from({ length: count }, (_, id) => say(id));
export const BLOCK = { kind: "block", value: { data: new Uint8Array(4096) } };

export const HELLO = new Peer(Old).hello();
export const fault = (code, text) => ({ code, message: expect.stringContaining(text) });

export async function turns(count) {
  for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
}

/** As `connect`, for a `timeoutMs` that is meant for closing: a slow machine cannot make the hello late. */
export function connectPatiently(...parameters) {
  const timers = vi.spyOn(globalThis, "setTimeout").mockReturnValue(undefined);
  try {
    return connect(...parameters);
  } finally {
    timers.mockRestore();
  }
}

/** All that a channel delivers, and the error that ends it, if one does. */
export async function drain(channel) {
  const messages = [];
  try {
    for await (const message of channel) messages.push(message);
    return { messages };
  } catch (error) {
    return { messages, error };
  }
}

export async function webSocketServer(options) {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0, ...options });
  await once(server, "listening");
  onTestFinished(() => {
    for (const client of server.clients) client.terminate();
    server.close();
  });
  const accepted = once(server, "connection").then(([socket]) => socket);
  return { url: `ws://127.0.0.1:${server.address().port}`, accepted };
}

const whenClosed = (emitter) => new Promise((resolve) => emitter.on("close", resolve));

function streamLink(near, far) {
  onTestFinished(() => [near, far].forEach((stream) => stream.destroy()));
  const byHand = () => {
    far.on("error", () => {}).resume();
    return { write: (bytes) => far.write(bytes), end: () => far.end() };
  };
  return { near, far, byHand, released: whenClosed(near) };
}

/** Each gives two ends, `byHand()` to drive `far` with raw bytes, and when `near` is `released`. */
export const LINKS = {
  async TCP() {
    const server = net.createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const far = net.connect({
      port: server.address().port,
      host: "127.0.0.1",
      allowHalfOpen: true,
    });
    const [near] = await once(server, "connection");
    server.close();
    return streamLink(near, far);
  },

  "a Duplex pair"() {
    const waiting = [];
    const ends = [0, 1].map(
      (side) =>
        new Duplex({
          read: () => waiting[1 - side]?.(),
          write(bytes, _, done) {
            waiting[side] = () => {
              waiting[side] = undefined;
              done();
            };
            if (ends[1 - side].push(bytes)) waiting[side]?.();
          },
          final(done) {
            ends[1 - side].push(null);
            done();
          },
        }),
    );
    return streamLink(...ends);
  },

  "two Node streams"() {
    const [inward, outward] = [new PassThrough(), new PassThrough()];
    // Each side has streams of its own, as with pipes, so that neither destroys the other's.
    const piped = (stream) => stream.pipe(new PassThrough());
    const near = { readable: piped(inward), writable: outward };
    const far = { readable: piped(outward), writable: inward };
    const byHand = () => {
      far.readable.resume();
      return { write: (bytes) => inward.write(bytes), end: () => inward.end() };
    };
    return { near, far, byHand, released: whenClosed(near.readable) };
  },

  "web streams"() {
    const [inward, outward] = [new TransformStream(), new TransformStream()];
    const near = { readable: inward.readable, writable: outward.writable };
    const far = { readable: outward.readable, writable: inward.writable };
    const { promise: released, resolve } = withResolvers();
    const byHand = () => {
      const writer = far.writable.getWriter();
      writer.closed.then(resolve, resolve);
      far.readable.pipeTo(new WritableStream()).catch(() => {});
      return { write: (bytes) => writer.write(bytes).catch(() => {}), end: () => writer.close() };
    };
    return { near, far, byHand, released };
  },

  async ws() {
    const { url, accepted } = await webSocketServer();
    const far = new WebSocket(url);
    const [near] = await Promise.all([accepted, once(far, "open")]);
    const byHand = () => ({ write: (bytes) => far.send(bytes), end: () => far.close() });
    return { near, far, byHand, released: whenClosed(near) };
  },
};

function withResolvers() {
  let resolve;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}

export function connectBoth({ near, far }, nearProtocol = Old, options = {}) {
  return Promise.all([connect(nearProtocol, near, options), connect(Old, far, options)]);
}
