import { Duplex } from "node:stream";
import { connect } from "fixrec";
import { describe, expect, test } from "vitest";
import { feed, feedMessages, file, greeted } from "../protocol/feed.js";
import { drain, fault, LINKS, turns } from "./links.js";

/** Comparing long arrays of bytes one by one is slow. */
const framesOf = (messages) => {
  const peer = greeted(2, 2);
  return Buffer.concat(messages.map((message) => peer.send(message)));
};

describe.each(Object.keys(LINKS))("over %s", (kind) => {
  test("short and long tails arrive in order, and a refused one is left out", async () => {
    const { near, far } = await LINKS[kind]();
    const [newer, older] = await Promise.all([
      connect(feed(2), near, { maxMessageBytes: 1_000_000 }),
      connect(feed(1), far),
    ]);
    const received = drain(older);
    const files = [file(9), file(900_000), file(40_000), file(40_000), file(65_522), file(1)];
    for (const message of feedMessages(2)) await newer.send(message);
    await expect(newer.send(file(1_000_000))).rejects.toMatchObject(
      fault("invalid-value", "maxMessageBytes"),
    );
    for (const message of files) await newer.send(message);
    await newer.close();
    const { messages, error } = await received;
    expect(error).toBeUndefined();
    expect(messages.slice(0, -files.length)).toEqual(feedMessages(1));
    expect(framesOf(messages.slice(-files.length)).equals(framesOf(files))).toBe(true);
  });

  test("too long a frame fails the channel before its tail has come", async () => {
    const link = await LINKS[kind]();
    const connecting = connect(feed(2), link.near, { maxMessageBytes: 100 });
    const frames = framesOf([file(1), file(100)]).subarray(0, -100);
    link.byHand().write(Buffer.concat([greeted(2, 2).hello(), frames]));
    expect(await drain(await connecting)).toMatchObject({
      messages: [file(1)],
      error: fault("protocol", "maxMessageBytes is 100"),
    });
  });
});

test("unread tails pause the input, and unsent ones hold the sender up", async () => {
  const stream = new Duplex({ read() {}, write() {} });
  stream.push(greeted(2, 2).hello());
  const controller = new AbortController();
  const channel = await connect(feed(2), stream, { signal: controller.signal });
  for (let i = 0; i < 4; i++) stream.push(framesOf([file(100_000)]));
  const sending = channel.send(file(100_000)).catch((error) => error);
  expect(await Promise.race([sending, turns(5).then(() => "waits")])).toBe("waits");
  expect(stream.isPaused()).toBe(true);
  controller.abort(new Error("enough"));
  expect((await sending).message).toBe("enough");
});

describe("where the input cannot pause", () => {
  async function received(messages) {
    const socket = Object.assign(new EventTarget(), { readyState: 1, send() {}, close() {} });
    const emit = (type, more) => socket.dispatchEvent(Object.assign(new Event(type), more));
    const connecting = connect(feed(2), socket, { maxBufferedBytes: 50_000 });
    const stream = Buffer.concat([greeted(2, 2).hello(), framesOf(messages)]);
    for (let at = 0; at < stream.length; at += 10_000)
      emit("message", { data: new Uint8Array(stream.subarray(at, at + 10_000)).buffer });
    emit("close", { code: 1000 });
    return drain(await connecting);
  }

  test("the next message may be longer than maxBufferedBytes", async () => {
    const { messages, error } = await received([file(200_000), file(30_000)]);
    expect(error).toBeUndefined();
    expect(messages.map(({ value }) => value.length)).toEqual([200_000, 30_000]);
  });

  test("the tails behind it count towards maxBufferedBytes", async () => {
    const { error } = await received([file(1), file(40_000), file(40_000)]);
    expect(error).toMatchObject(fault("closed", "maxBufferedBytes"));
  });
});
