import { Peer } from "fixrec";
import { expect, test } from "vitest";
import { failure } from "../files/files.js";
import { generated, hex, seed, unhex } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { outcomeOf, ping, released, thrownBy } from "./chat.js";
import { feed, FEED_PAIRS, feedMessages, file, FILE_HEAD_BYTES, greeted } from "./feed.js";

function streamOf(from, to, messages) {
  const sender = greeted(from, to);
  return Buffer.concat([sender.hello(), ...messages.map((message) => sender.send(message))]);
}

/** The start of the frame of a file of `size` bytes. */
function fileHead(size) {
  const head = Buffer.from(unhex("0500 00000000 00000000 00000000"));
  for (const at of [6, 10]) head.writeUInt32LE(size, at);
  return head;
}

test.each([1, 2])("version %i sends a tail just where the agreed version has one", (version) => {
  const peer = greeted(version, 1);
  expect(feedMessages(version).map((message) => hex(peer.send(message)))).toEqual(
    [
      "0200 01 02 c3a900 616263",
      "0100 0102",
      "0300 02 00000000 02000000 02000000 6d65",
      "0400 03",
      "0500 00000000 00000000 00000000",
      "0600",
      "0500 00000000 05000000 05000000 0000000000",
    ].map((frame) => frame.replaceAll(" ", "")),
  );
});

test.each(FEED_PAIRS)("a stream from version %i to %i may be cut anywhere", (from, to) => {
  const stream = streamOf(from, to, feedMessages(from));
  const expected = { messages: feedMessages(to) };
  for (let cut = 1; cut <= stream.length; cut++) {
    const once = (at) => (at === 0 ? cut : Infinity);
    expect(outcomeOf(new Peer(feed(to)), stream, once)).toEqual(expected);
    expect(outcomeOf(new Peer(feed(to)), stream, () => cut)).toEqual(expected);
  }
});

test("a protocol without tails meets a version in which its only message has one", async () => {
  const modules = await released("protocol P { a: string(2); }", "protocol P { a: string(..); }");
  const [older, newer] = modules.map(({ P }) => new Peer(P, { allowLoss: false }));
  older.receive(newer.hello());
  newer.receive(older.hello());
  const message = { kind: "a", value: "hi" };
  expect(() => newer.send({ kind: "a", value: "long" })).toThrow(failure("invalid-value", /long/));
  expect(older.receive(newer.send(message))).toEqual([message]);
  expect(newer.receive(older.send(message))).toEqual([message]);
});

test(`random messages survive random cuts, seed ${seed}`, async () => {
  const random = new Random(seed);
  const types = printSchema(randomSchema(seed, 12, { tails: true }));
  const codecs = Object.values(await generated(types)).filter((one) => one?.serialize);
  expect(codecs.some((codec) => codec.sizeOf)).toBe(true);
  const arms = codecs.map(({ name }, i) => `m${i}: ${name} = ${i};`).join(" ");
  const { AllTypes } = await generated(`${types} protocol AllTypes { ${arms} }`);
  const sender = new Peer(AllTypes);
  sender.receive(sender.hello());
  const frames = [sender.hello()];
  const messages = random.many(80, 80, () => {
    const i = random.integer(0, codecs.length - 1);
    const value = randomValue(codecs[i].layout, random);
    const bytes = codecs[i].serialize(value);
    frames.push(sender.send({ kind: `m${i}`, value }));
    expect(hex(frames.at(-1))).toBe(hex([i, 0]) + hex(bytes));
    return { kind: `m${i}`, value: codecs[i].deserialize(bytes) };
  });
  for (const most of [3, 100, 5000]) {
    const cut = () => random.integer(0, most);
    expect(outcomeOf(new Peer(AllTypes), Buffer.concat(frames), cut)).toEqual({ messages });
  }
});

test(`damaged frames give the same outcome however they are cut, seed ${seed}`, () => {
  const random = new Random(seed);
  const codes = new Set();
  for (let round = 0; round < 1000; round++) {
    const [from, to] = random.pick(FEED_PAIRS);
    const stream = streamOf(from, to, feedMessages(from));
    const start = new Peer(feed(from)).hello().length;
    stream[random.integer(start, stream.length - 1)] = random.integer(0, random.pick([6, 255]));
    const whole = outcomeOf(new Peer(feed(to)), stream, () => Infinity);
    expect(outcomeOf(new Peer(feed(to)), stream, () => random.integer(0, 12))).toEqual(whole);
    codes.add(whole.code);
  }
  expect(codes).toEqual(new Set([undefined, "protocol", "invalid-bytes"]));
});

test.each([
  ["0500 00000000 01000000 02000000 aabb", /left over/],
  ["0500 01000000 01000000 02000000 aabb", /in its turn/],
  ["0500 00000000 03000000 02000000 aabb 0600", /within the tail/],
  ["0300 02 00000000 01000000 02000000 6d65", /left over/],
])("the frame %s is invalid", (frame, text) => {
  for (const version of [1, 2])
    expect(thrownBy(() => greeted(version, 1).receive(unhex(`0100 0001 ${frame}`)))).toEqual(
      failure("invalid-bytes", text, { messages: [ping(1)] }),
    );
});

test("a long frame may come in small chunks, and others after it", () => {
  const stream = streamOf(2, 2, [file(3_000_000), ping(1), file(300_000)]);
  const { messages, code } = outcomeOf(new Peer(feed(2)), stream, () => 61);
  expect(code).toBeUndefined();
  expect(streamOf(2, 2, messages).equals(stream)).toBe(true);
});

test("a stated size takes no memory before its bytes come", () => {
  const before = process.memoryUsage().arrayBuffers;
  const peers = Array.from({ length: 20 }, () => greeted(1, 1));
  for (const peer of peers) expect(peer.receive(fileHead(16_000_000))).toEqual([]);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(8_000_000);
  for (const peer of peers) expect(() => peer.end()).toThrow(failure("protocol", /inside a frame/));
});

test.each([
  [100, 100 - FILE_HEAD_BYTES, /claims 101 bytes, and maxMessageBytes is 100/],
  [undefined, 2 ** 24 + 42 - FILE_HEAD_BYTES, /maxMessageBytes is 16777258/],
  [Infinity, 2 ** 28, /256 MiB/],
])("under maxMessageBytes %s, a tail may claim %i bytes", (maxMessageBytes, most, text) => {
  const peer = () => greeted(1, 1, { maxMessageBytes });
  expect(peer().receive(fileHead(most))).toEqual([]);
  const head = fileHead(most + 1);
  for (let cut = 0; cut < head.length; cut++) {
    const receiver = peer();
    receiver.receive(head.subarray(0, cut));
    expect(() => receiver.receive(head.subarray(cut))).toThrow(failure("protocol", text));
  }
});

test.each(FEED_PAIRS)("version %i refuses to send %i too long a frame, and goes on", (from, to) => {
  const [sender, receiver] = [greeted(from, to, { maxMessageBytes: 41 }), greeted(to, from)];
  for (const message of [file(42 - FILE_HEAD_BYTES), { kind: "block", value: new Uint8Array(40) }])
    expect(() => sender.send(message)).toThrow(
      failure("invalid-value", /takes 42 bytes, and maxMessageBytes is 41/),
    );
  for (const message of [file(41 - FILE_HEAD_BYTES), ping(1)])
    expect(receiver.receive(sender.send(message))).toEqual([message]);
  expect(() => sender.receive(unhex("0700"))).toThrow(failure("protocol", /claims 42 bytes/));
});

test.each([0, -1, NaN, "9", null])("maxMessageBytes cannot be %s", (maxMessageBytes) =>
  expect(() => new Peer(feed(1), { maxMessageBytes })).toThrow(
    failure("invalid-value", /^maxMessageBytes: /),
  ),
);
