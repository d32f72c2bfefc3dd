import { getEventListeners, once } from "node:events";
import { Duplex, PassThrough, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "fixrec";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { store, storePeer } from "../protocol/store.js";
import { drain, fault, LINKS, turns } from "./links.js";

const errorOf = (promise) => promise.then(expect.unreachable, (error) => error);
const never = () => new Promise(() => {});
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const FILE = { kind: "file", value: new Uint8Array(50_000) };

/** A handler that keeps each call's signal, and answers when the test says so. */
function heldHandler() {
  const calls = [];
  const handler = (_, { signal }) => new Promise((answer) => calls.push({ signal, answer }));
  const started = (count = 1) => vi.waitUntil(() => calls.length >= count, { interval: 2 });
  return { calls, handler, started };
}

async function joined(link, serverOptions, clientOptions, [serverAt, clientAt] = [1, 1]) {
  const { near, far } = await LINKS[link]();
  return Promise.all([
    connect(store(serverAt), near, serverOptions),
    connect(store(clientAt), far, clientOptions),
  ]);
}

/** A channel whose other side the test plays, frame by frame. `stall` stops it from reading. */
async function played(options, ...firstFrames) {
  const peer = storePeer();
  const written = [];
  let isStalled = false;
  const stream = new Duplex({
    read() {},
    write(bytes, _, done) {
      written.push(bytes);
      if (!isStalled) done();
    },
  });
  const bytesOf = (frames) => frames.map((frame) => (frame.kind ? peer.send(frame) : frame));
  const give = (...frames) => stream.push(Buffer.concat(bytesOf(frames)));
  give(peer.hello(), ...firstFrames);
  onTestFinished(() => stream.destroy());
  const channel = await connect(store(1), stream, options);
  async function sent() {
    await turns(4);
    return storePeer().receive(Buffer.concat(written.slice(1)));
  }
  return { channel, stream, give, sent, stall: () => (isStalled = true) };
}

describe.each(Object.keys(LINKS))("over %s", (link) => {
  test("two versions call each other from their handlers, with long tails", async () => {
    const [server, client] = await joined(
      link,
      { handlers: { find: async (key) => (await server.call("name", 1)).length + key.length } },
      { handlers: { name: () => "bob", echo: (bytes) => bytes } },
      [2, 1],
    );
    const long = Uint8Array.from({ length: 300_000 }, (_, i) => i);
    const echoes = Promise.all(times(3, () => server.call("echo", long)));
    expect(await Promise.all(times(50, () => client.call("get", "an")))).toEqual(
      times(50, () => 5),
    );
    expect((await echoes).map((echo) => Buffer.compare(echo, long))).toEqual([0, 0, 0]);
    await Promise.all([client.close(), server.close()]);
  });

  test("a reply passes unread messages, which are all still there", async () => {
    async function clear() {
      for (let i = 0; i < 40; i++) await server.send(FILE);
    }
    const [server, client] = await joined(link, { handlers: { clear } });
    expect(await client.call("clear")).toBeUndefined();
    const [{ messages, error }] = await Promise.all([drain(client), server.close()]);
    expect([messages.length, error]).toEqual([40, undefined]);
  });

  test("close waits for a running handler and for its own call, and refuses new ones", async () => {
    const { calls, handler, started } = heldHandler();
    const [server, client] = await joined(link, { handlers: { get: handler } });
    const reply = client.call("get", "a");
    await started();
    const serverClosed = server.close();
    expect(await errorOf(client.call("get", "b"))).toMatchObject({ failure: "busy" });
    const clientClosed = client.close();
    expect((await errorOf(client.call("get", "c"))).code).toBe("closed");
    calls[0].answer(3);
    expect(await reply).toBe(3);
    await Promise.all([serverClosed, clientClosed]);
  });

  test("a cut rejects waiting calls and aborts handlers", async () => {
    const { calls, handler, started } = heldHandler();
    const cut = new AbortController();
    const options = { handlers: { get: handler }, signal: cut.signal };
    const [server, client] = await joined(link, options, { handlers: { get: never } });
    client.call("get", "a").catch(() => {});
    const waiting = errorOf(server.call("get", "a"));
    await started();
    cut.abort("enough");
    expect(await waiting).toMatchObject({ code: "closed", cause: "enough" });
    expect(await errorOf(server.call("clear"))).toMatchObject({ code: "closed", cause: "enough" });
    expect(calls[0].signal.reason).toBe("enough");
  });
});

test("supports tells of the agreed version, and what that lacks is refused", async () => {
  const [, client] = await joined("TCP", {}, {}, [1, 2]);
  const kinds = ["find", "notice", "toString", "get"];
  expect(kinds.map((kind) => client.supports(kind))).toEqual([true, true, false, false]);
  for (const refused of [
    () => client.call("toString"),
    () => client.call("notice", 1),
    () => client.call("name", 256),
    () => client.call("clear", undefined, { signal: 1 }),
    () => client.send({ kind: "clear", reply: 0 }),
  ])
    expect((await errorOf(refused())).code).toBe("invalid-value");
  await expect(client.call("notice", 1)).rejects.toThrow('"notice" is a message, so use `send`');
  await expect(client.send({ kind: "clear" })).rejects.toThrow('"clear" is a call, so use `call`');
  expect(await errorOf(client.call("clear"))).toMatchObject({ failure: "unhandled" });
});

test("handlers may be methods, and what every object inherits is none", async () => {
  class Handlers {
    #size = 4;
    find() {
      return this.#size;
    }
  }
  const [, client] = await joined("TCP", { handlers: new Handlers() }, {}, [2, 2]);
  expect(await client.call("find", "a")).toBe(4);
  expect(await errorOf(client.call("toString"))).toMatchObject({ failure: "unhandled" });
});

test.each([
  ["Echo", "echo"],
  ["e_cho", "echo"],
  ["claer", "clear"],
  ["cler", "clear"],
  ["clears", "clear"],
])("connect refuses the handler %s, also as a method", async (name, meant) => {
  class Base {
    [name]() {}
  }
  for (const handlers of [{ [name]() {} }, new (class extends Base {})()])
    expect(await errorOf(connect(store(1), new PassThrough(), { handlers }))).toMatchObject({
      code: "invalid-value",
      path: `handlers.${name}`,
      message: expect.stringContaining(`did you mean "${meant}"?`),
    });
});

test.each([
  ["helpers", { set() {}, _get() {}, start() {}, clear2() {}, blear() {}, clearAll() {} }],
  ["data", { Clear: true }],
  ["another version's call", { find() {} }],
  ["a near name beside the right one", { Get() {}, get() {} }],
  ["a near name for a call that is set to undefined", { clears() {}, clear: undefined }],
])("handlers may have %s", async (_, handlers) => {
  const [, client] = await joined("TCP", { handlers });
  expect(await errorOf(client.call("clear"))).toMatchObject({ failure: "unhandled" });
});

test("a call refuses an option that it lacks, and a signal in the place of its options", async () => {
  const [, client] = await joined("TCP");
  const pathOf = async (options) => (await errorOf(client.call("get", "a", options))).path;
  expect(await pathOf({ timeoutMs: 5 })).toBe("timeoutMs");
  expect(await pathOf(new AbortController().signal)).toBe("options");
});

test.each([{ handlers: null }, { handlers: { get: 1 } }, { onError: 1 }, { maxCalls: 0 }])(
  "connect refuses %j",
  async (options) => {
    expect((await errorOf(connect(store(1), new PassThrough(), options))).code).toBe(
      "invalid-value",
    );
  },
);

test("a call that comes with the hello runs once the program has its channel", async () => {
  const handlers = { get: () => side.channel.version };
  const side = await played({ handlers }, { kind: "get", call: 9, value: "" });
  expect(await side.sent()).toEqual([{ kind: "get", reply: 9, value: 1 }]);
});

test("an exception or a bad reply goes to onError, and the caller learns only that it failed", async () => {
  const secret = new Error("secret");
  const errors = [];
  const handlers = {
    clear() {
      throw secret;
    },
    stat: () => Promise.reject(secret),
    get: (key) => (key ? 1 : "text"),
  };
  const [, client] = await joined("TCP", { handlers, onError: (error) => errors.push(error) });
  for (const kind of ["clear", "stat", "get"])
    expect(await errorOf(client.call(kind, ""))).toMatchObject({
      code: "remote",
      failure: "failed",
    });
  expect(errors).toMatchObject([secret, secret, { code: "invalid-value" }]);
  expect(await client.call("get", "a")).toBe(1);
});

test.each([
  ["there is no onError", undefined],
  ["onError throws", (error) => expect.unreachable(error.message)],
  ["onError rejects", (error) => Promise.reject(error)],
])("the console gets the error if %s", async (_, onError) => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const handlers = { clear: () => Promise.reject(new Error("no")) };
  const { sent } = await played({ handlers, onError }, { kind: "clear", call: 1 });
  expect(await sent()).toEqual([{ kind: "clear", reply: 1, failure: "failed" }]);
  expect(logged.mock.calls).toEqual([[expect.stringContaining('"clear"'), expect.any(Error)]]);
});

test("an aborted call rejects at once, says so, and has its late answer dropped", async () => {
  const { channel, give, sent } = await played();
  const controller = new AbortController();
  const { signal } = controller;
  const [first, second] = times(2, () => channel.call("clear", undefined, { signal }));
  expect(getEventListeners(signal, "abort")).toHaveLength(1);
  give({ kind: "clear", reply: 0 });
  await first;
  controller.abort("late");
  expect(await errorOf(second)).toBe("late");
  expect(await errorOf(channel.call("clear", undefined, { signal }))).toBe("late");
  expect(getEventListeners(signal, "abort")).toEqual([]);
  expect((await sent()).slice(2)).toEqual([{ kind: "clear", cancel: 1 }]);
  give({ kind: "clear", reply: 1 }, { kind: "notice", value: 1 }, { kind: "clear", reply: 1 });
  expect(await drain(channel)).toMatchObject({
    messages: [{ value: 1 }],
    error: { code: "protocol" },
  });
});

test("a call that is given up aborts its handler, and is still answered once", async () => {
  const onError = vi.fn();
  const handlers = { clear: (_, { signal }) => sleep(60_000, undefined, { signal }) };
  const { give, sent } = await played({ handlers, onError }, { kind: "clear", call: 5 });
  expect(await sent()).toEqual([]);
  for (let i = 0; i < 2; i++) {
    give({ kind: "clear", cancel: 5 });
    expect(await sent()).toEqual([{ kind: "clear", reply: 5, failure: "failed" }]);
  }
  expect(onError).not.toHaveBeenCalled();
});

test.each([
  [{ kind: "clear", reply: 8 }, "no call with that id is open"],
  [{ kind: "get", reply: 0, failure: "busy" }, 'that call was "clear"'],
  [Uint8Array.of(2, 0, 9), "the state 9"],
])("%j fails the channel after the messages before it", async (frame, text) => {
  const { channel, give } = await played();
  const waiting = errorOf(channel.call("clear"));
  const notices = times(3, (value) => ({ kind: "notice", value }));
  give(notices[0], { kind: "stat", cancel: 1 }, notices[1], notices[2], frame, notices[0]);
  expect(await waiting).toMatchObject({ code: "closed", cause: fault("protocol", text) });
  expect(await drain(channel)).toMatchObject({ messages: notices, error: fault("protocol", text) });
});

test("a handler counts toward maxCalls until its reply is written", async () => {
  const clear = vi.fn();
  const { give, sent, stall } = await played({ handlers: { clear }, maxCalls: 2 });
  give(...times(3, (call) => ({ kind: "clear", call })));
  expect((await sent()).filter(({ failure }) => failure)).toMatchObject([
    { reply: 2, failure: "busy" },
  ]);
  stall();
  for (let call = 3; call < 9; call++) {
    give({ kind: "clear", call });
    await turns(3);
  }
  expect(clear).toHaveBeenCalledTimes(4);
});

test("a caller that reads no answers fails the channel at maxBufferedBytes", async () => {
  const { channel, give, stall } = await played({ maxBufferedBytes: 700 });
  const flood = () => give(...times(100, (call) => ({ kind: "clear", call })));
  for (let round = 0; round < 3; round++) await turns(4).then(flood);
  await turns(4);
  await channel.send({ kind: "notice", value: 1 });
  stall();
  times(2, flood);
  expect((await drain(channel)).error).toMatchObject(fault("closed", "failures unread"));
});

test("input pauses only while no call waits, and unread messages are bounded then", async () => {
  const { channel, stream, give } = await played({ maxBufferedBytes: 1_000_000 });
  times(10, () => give(FILE));
  await turns(2);
  expect(stream.isPaused()).toBe(true);
  const waiting = errorOf(channel.call("clear"));
  expect(stream.isPaused()).toBe(false);
  times(15, () => give(FILE));
  expect(await waiting).toMatchObject({
    code: "closed",
    cause: fault("closed", "maxBufferedBytes"),
  });
});

test("small messages between calls count as their own bytes", async () => {
  const { channel, stream, give } = await played({ maxBufferedBytes: 20_000 });
  for (let id = 0; id < 3000; id++) {
    const reply = channel.call("clear");
    give({ kind: "notice", value: id % 256 }, { kind: "clear", reply: id });
    await reply;
  }
  stream.push(null);
  const { messages } = await drain(channel);
  expect(messages.map(({ value }) => value)).toEqual(times(3000, (id) => id % 256));
});

test("when the input ends, calls reject, and handlers go on, send and answer", async () => {
  const { calls, handler, started } = heldHandler();
  const { channel, stream, give, sent } = await played({ handlers: { get: handler } });
  const waiting = errorOf(channel.call("clear"));
  give({ kind: "get", call: 1, value: "" });
  stream.push(null);
  expect(await waiting).toMatchObject(fault("closed", "the other side has ended"));
  await started().then(sent);
  await channel.send({ kind: "notice", value: 1 });
  calls[0].answer(2);
  await once(stream, "close");
  expect((await sent()).slice(1)).toMatchObject([{ kind: "notice" }, { reply: 1, value: 2 }]);
  expect(calls[0].signal.aborted).toBe(false);
});

test("close cuts off calls that outlast timeoutMs", async () => {
  const { calls, handler } = heldHandler();
  const options = { handlers: { clear: handler }, timeoutMs: 30 };
  const { channel, sent } = await played(options, { kind: "clear", call: 1 });
  const waiting = errorOf(channel.call("clear"));
  await sent();
  expect(await errorOf(channel.close())).toMatchObject(fault("closed", "still under way"));
  expect([(await waiting).code, calls[0].signal.aborted]).toEqual(["closed", true]);
});

test("a WebSocket that closes aborts the handlers, which can no longer answer", async () => {
  const { calls, handler, started } = heldHandler();
  const { near, far } = await LINKS.ws();
  const connected = connect(store(1), near, { handlers: { clear: handler } });
  far.send(storePeer().hello());
  far.send(storePeer().send({ kind: "clear", call: 1 }));
  await connected.then(() => started());
  far.close();
  await once(calls[0].signal, "abort");
  expect(calls[0].signal.reason.code).toBe("closed");
});

test("a call whose write fails rejects, although the input stays open", async () => {
  const broken = new Error("broken");
  const readable = new PassThrough();
  let writes = 0;
  const writable = new Writable({ write: (_, __, done) => done(writes++ ? broken : null) });
  readable.write(storePeer().hello());
  const channel = await connect(store(1), { readable, writable });
  expect(await errorOf(channel.call("clear"))).toMatchObject({ code: "closed", cause: broken });
});
