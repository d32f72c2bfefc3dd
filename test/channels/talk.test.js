import { Duplex } from "node:stream";
import { connect, Peer } from "fixrec";
import { describe, expect, test } from "vitest";
import { hex } from "../support/project.js";
import { BLOCK, connectBoth, drain, LINKS, New, Old, say, says, turns } from "./links.js";

describe.each(Object.keys(LINKS))("over %s", (kind) => {
  test("old and new each see their own types, and a bad value harms nothing", async () => {
    const [newer, older] = await connectBoth(await LINKS[kind](), New);
    expect([newer.version, older.version]).toEqual([1, 1]);
    await older.send(say(1));
    const first = await newer[Symbol.asyncIterator]().next();
    expect(first.value).toEqual(say(1, { mood: 7 }));
    await newer.send(say(2, { mood: 0 }));
    for (const bad of [say(65536, { mood: 0 }), { kind: "bye" }, { kind: "what" }, null]) {
      await expect(newer.send(bad)).rejects.toMatchObject({ code: "invalid-value" });
    }
    await newer.send(say(3, { mood: 0 }));
    await newer.close();
    expect(await drain(older)).toEqual({ messages: [say(2), say(3)] });
    expect(await drain(newer)).toEqual({ messages: [] });
    await older.close();
    await expect(newer.send(say(4, { mood: 0 }))).rejects.toMatchObject({ code: "closed" });
  });

  test("a stopped reader stops the sender, and nothing is lost", async () => {
    const link = await LINKS[kind]();
    const [sender, reader] = await connectBoth(link, Old, { maxBufferedBytes: 1000 });
    const total = 8192;
    let accepted = 0;
    const sending = (async () => {
      for (; accepted < total; accepted++) await sender.send(BLOCK);
      await sender.close();
    })();
    for (let before = -1; before !== accepted; await turns(2000)) before = accepted;
    // The kernel's buffers take several MiB.
    const mostBytes = kind === "TCP" || kind === "ws" ? 2 ** 24 : 2 ** 20;
    expect(accepted * 4098).toBeLessThan(mostBytes);
    const { messages, error } = await drain(reader);
    expect([messages.length, error]).toEqual([total, undefined]);
    await sending;
  });

  test("leaving a loop keeps the rest for the next", async () => {
    const [sender, reader] = await connectBoth(await LINKS[kind]());
    for (const message of says(3)) sender.send(message);
    await sender.close();
    for await (const message of reader) if (message.value.id === 0) break;
    expect(await drain(reader)).toEqual({ messages: [say(1), say(2)] });
  });
});

describe.each(["TCP", "a Duplex pair", "two Node streams", "web streams"])(
  "after a close over %s",
  (kind) => {
    test("replies arrive from inside the loop and straight after it", async () => {
      const [server, client] = await connectBoth(await LINKS[kind]());
      for (const message of says(3)) await client.send(message);
      await client.close();
      const replies = drain(client);
      for await (const message of server) {
        await turns(20);
        await server.send(message);
      }
      for (let count = 0; count < 100; count++) await server.send(BLOCK);
      const { messages, error } = await replies;
      expect([messages.slice(0, 3), messages.length, error]).toEqual([says(3), 103, undefined]);
    });

    test("a side that never reads closes too", async () => {
      const [, client] = await connectBoth(await LINKS[kind]());
      await client.close();
      expect(await drain(client)).toEqual({ messages: [] });
    });
  },
);

async function recordingChannel() {
  const writes = [];
  const stream = new Duplex({
    read() {},
    write(bytes, _, done) {
      writes.push(bytes);
      done();
    },
  });
  stream.push(new Peer(Old).hello());
  return { writes, channel: await connect(Old, stream) };
}

test("10,000 small messages leave in two writes", async () => {
  const { writes, channel } = await recordingChannel();
  for (const message of says(10_000)) await channel.send(message);
  await channel.close();
  expect(writes.slice(1).map(({ length }) => length)).toEqual([65_544, 54_456]);
});

test("a frame holds nothing of an earlier one", async () => {
  const { writes, channel } = await recordingChannel();
  await channel.send(say(0xffff, { text: "12345678" }));
  await turns(2);
  await channel.send(say(5));
  await channel.close();
  expect(hex(writes[2])).toBe("010005006869000000000000");
});

test("a sender that is never held back lets other work run", async () => {
  const { channel } = await recordingChannel();
  let hasRun = false;
  setImmediate(() => (hasRun = true));
  for (let count = 0; count < 100; count++) await channel.send(BLOCK);
  expect(hasRun).toBe(true);
});
