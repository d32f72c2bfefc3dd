// However a connection ends, the messages that came are delivered, and `close` settles.
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { Duplex, PassThrough, Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { connect, Peer } from "fixrec";
import { generate } from "fixrec/compiler";
import { describe, expect, onTestFinished, test } from "vitest";
import { scratch } from "../support/project.js";
import {
  BLOCK,
  connectBoth,
  connectPatiently,
  drain,
  fault,
  HELLO,
  LINKS,
  New,
  Old,
  OLD_SCHEMA,
  say,
  says,
  turns,
} from "./links.js";

const peer = new Peer(Old);
peer.receive(HELLO);
const talk = (count) => Buffer.concat([HELLO, ...says(count).map((each) => peer.send(each))]);
/** This many messages make a channel that is not read pause its connection. */
const MANY = 40_000;
const MANY_BYTES = talk(MANY);
const CHUNKS = Array.from({ length: Math.ceil(MANY_BYTES.length / 5000) }, (_, i) =>
  MANY_BYTES.subarray(5000 * i, 5000 * (i + 1)),
);

async function counted(channel) {
  const { messages, error } = await drain(channel);
  expect(messages.findIndex(({ value }, i) => value.id !== i)).toBe(-1);
  return { count: messages.length, error };
}

describe("a child process", () => {
  function run(script, files) {
    const child = spawn(process.execPath, ["main.js"], {
      cwd: scratch({ "main.js": script, ...files }),
    });
    onTestFinished(() => void child.kill());
    return { child, readable: child.stdout, writable: child.stdin };
  }
  const talker = (count, first) =>
    run(`import fs from "node:fs"; ${first}; process.stdout.write(fs.readFileSync("talk"));`, {
      talk: talk(count),
    });
  const READ_HELLO = `await new Promise((go) => process.stdin.once("data", go)); process.stdin.destroy()`;

  test.each([1, 7000, 27_000])("has exited before its %i messages are read", async (count) => {
    const streams = talker(count, READ_HELLO);
    const [channel] = await Promise.all([connect(Old, streams), once(streams.child, "exit")]);
    expect(await counted(channel)).toEqual({ count });
    await channel.close();
  });

  test("is heard to the end although a write to it fails", async () => {
    const streams = talker(MANY, `${READ_HELLO}; fs.closeSync(0)`);
    const channel = await connect(Old, streams);
    await channel.send(say(1));
    await once(streams.writable, "error");
    await turns(1);
    await expect(channel.send(say(2))).rejects.toMatchObject({ code: "EPIPE" });
    expect(await counted(channel)).toEqual({ count: MANY });
    await expect(channel.close()).rejects.toMatchObject({ code: "EPIPE" });
  });

  test("that never takes the hello is heard, and close resolves", async () => {
    const streams = talker(3, "fs.closeSync(0)");
    await once(streams.readable, "readable");
    const channel = await connect(Old, streams);
    expect(await counted(channel)).toEqual({ count: 3 });
    await channel.close();
  });

  test("behind Duplex.from lets close settle", async () => {
    const { child, ...streams } = talker(7000, READ_HELLO);
    const stream = Duplex.from(streams);
    const [channel] = await Promise.all([
      connect(Old, stream, { timeoutMs: 2000 }),
      once(child, "exit"),
    ]);
    const { count, error } = await counted(channel);
    expect(count === 7000 || error !== undefined).toBe(true);
    await channel.close().catch(() => {});
    await expect.poll(() => stream.destroyed).toBe(true);
  });

  test("answers over its own standard streams, and then exits", async () => {
    const out = scratch({ "schema.fixrec": OLD_SCHEMA });
    await generate(path.join(out, "schema.fixrec"), { out, target: "js" });
    const streams = run(`
      import { connect } from "fixrec";
      import { Chat } from "../${path.basename(out)}/schema.js";
      const channel = await connect(Chat, { readable: process.stdin, writable: process.stdout });
      for await (const message of channel) await channel.send(message);
      await channel.close();`);
    const exited = once(streams.child, "exit");
    const channel = await connect(Old, streams);
    const replies = counted(channel);
    for (const message of says(MANY)) await channel.send(message);
    await channel.close();
    expect([await replies, await exited]).toEqual([{ count: MANY }, [0, null]]);
  });
});

describe("what a paused connection holds is delivered", () => {
  const error = new Error("broken");
  const sink = () => new Writable({ write: (_, __, done) => done() });

  test.each([
    ["a Duplex", (stream) => stream],
    ["a Node readable", (readable) => ({ readable, writable: sink() })],
  ])("before the error of %s", async (_, connectionOf) => {
    const stream = new Duplex({ read() {}, write: (_, __, done) => done() });
    for (const chunk of CHUNKS) stream.push(chunk);
    const channel = await connect(Old, connectionOf(stream));
    await turns(2);
    expect(stream.readableLength).toBeGreaterThan(0);
    stream.destroy(error);
    await turns(2);
    expect(await counted(channel)).toEqual({ count: MANY, error });
  });

  test.each([true, false])("after a failed write to a web stream (it ends: %s)", async (ends) => {
    const readable = new ReadableStream({
      start(source) {
        for (const chunk of CHUNKS) source.enqueue(chunk);
        if (ends) source.close();
      },
    });
    const writable = new WritableStream({ write: () => Promise.reject(error) });
    const channel = await connect(Old, { readable, writable });
    // A slow reader is not silence.
    await sleep(600);
    await expect(channel.send(say(1))).rejects.toBe(error);
    expect(await counted(channel)).toEqual({ count: MANY, error: ends ? undefined : error });
  });

  test.each([
    [1000, undefined],
    [1011, fault("closed", "1011")],
  ])("after a WebSocket closes with %i", async (code, expected) => {
    const { near, far } = await LINKS.ws();
    const connecting = connect(Old, near);
    for (const chunk of CHUNKS) far.send(chunk);
    far.close(code);
    const channel = await connecting;
    await turns(20);
    channel.send(say(1));
    expect(await counted(channel)).toMatchObject({ count: MANY, error: expected });
  });
});

describe("timeoutMs covers the whole of closing", () => {
  const timeoutMs = 300;

  test.each(Object.keys(LINKS))("over %s whose other side has stopped reading", async (kind) => {
    const link = await LINKS[kind]();
    const [channel, deaf] = await Promise.all([
      connectPatiently(Old, link.near, { timeoutMs }),
      connect(Old, link.far),
    ]);
    const chatter = setInterval(() => deaf.send(say(0)).catch(() => {}), 20);
    onTestFinished(() => clearInterval(chatter));
    for (let count = 0; count < 8192; count++) channel.send(BLOCK);
    await expect(channel.close()).rejects.toMatchObject(
      fault("closed", "did not read what was left"),
    );
    if (kind !== "web streams") await link.released;
  });

  test("over web streams on a socket that stays half open", async () => {
    const { near, byHand, released } = await LINKS.TCP();
    byHand().write(HELLO);
    const channel = await connectPatiently(Old, Duplex.toWeb(near), { timeoutMs });
    channel.close();
    expect((await drain(channel)).error).toMatchObject(fault("closed", "did not end"));
    await released;
  });

  test.each([true, false])("where the end never completes (input ended: %s)", async (ends) => {
    const readable = new PassThrough();
    readable[ends ? "end" : "write"](talk(2));
    const writable = new Writable({ write: (_, __, done) => done(), final() {} });
    const channel = await connect(Old, { readable, writable }, { timeoutMs });
    await expect(channel.close()).rejects.toMatchObject(fault("closed", "did not end"));
    expect([readable.destroyed, writable.destroyed]).toEqual([true, true]);
    expect((await drain(channel)).messages).toEqual(says(2));
  });

  test("but the messages of a side that has ended wait for a late loop", async () => {
    const readable = new PassThrough();
    for (const chunk of CHUNKS) readable.write(chunk);
    readable.end();
    const channel = await connect(Old, { readable, writable: new PassThrough() }, { timeoutMs });
    await channel.close();
    await once(readable, "close");
    expect(await counted(channel)).toEqual({ count: MANY });
  });

  test("but a slow reader that keeps reading gets everything", async () => {
    let taken = 0;
    const writable = new Writable({
      write(bytes, _, done) {
        taken += bytes.length;
        setTimeout(done, timeoutMs / 10);
      },
    });
    const readable = new PassThrough();
    readable.write(HELLO);
    const channel = await connect(Old, { readable, writable }, { timeoutMs });
    for (let count = 0; count < 16 * 20; count++) channel.send(BLOCK);
    await channel.close();
    readable.end();
    expect(taken).toBe(HELLO.length + 16 * 20 * 4098);
  });
});

test("a send that allowLoss refuses leaves the channel usable", async () => {
  const [newer, older] = await connectBoth(await LINKS.TCP(), New, { allowLoss: false });
  await newer.send(say(1, { mood: 7 }));
  const refusal = { code: "invalid-value", path: "Chat.value.mood" };
  await expect(newer.send(say(2, { mood: 0 }))).rejects.toMatchObject(refusal);
  await newer.send(say(3, { mood: 7 }));
  await newer.close();
  expect(await drain(older)).toEqual({ messages: [say(1), say(3)] });
});
