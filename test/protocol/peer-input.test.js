import { Peer } from "fixrec";
import { expect, test } from "vitest";
import { failure } from "../files/files.js";
import { seed, unhex } from "../support/project.js";
import { Random } from "../support/random-source.js";
import {
  BLOB,
  chat,
  conversation,
  introduced,
  outcomeOf,
  PAIRS,
  ping,
  streamOf,
  thrownBy,
} from "./chat.js";

test.each(PAIRS)("a stream from version %i to %i may be cut anywhere", (from, to) => {
  const agreed = Math.min(from, to);
  const stream = streamOf(from, to, conversation(from, agreed));
  const expected = { messages: conversation(to, agreed) };
  for (let cut = 1; cut <= stream.length; cut++) {
    expect(outcomeOf(new Peer(chat(to)), stream, (at) => (at === 0 ? cut : Infinity))).toEqual(
      expected,
    );
    expect(outcomeOf(new Peer(chat(to)), stream, () => cut)).toEqual(expected);
  }
});

test.each([1, 7, 1024, 1025, 9002, Infinity])("large frames in chunks of %d bytes", (size) => {
  const messages = [BLOB, ...Array.from({ length: 300 }, (_, i) => ping(i)), BLOB];
  for (const to of [1, 3])
    expect(outcomeOf(new Peer(chat(to)), streamOf(1, to, messages), () => size)).toEqual({
      messages,
    });
});

test("a stream may end only after the hello or a frame", () => {
  const pings = [ping(1), ping(2)];
  const stream = streamOf(1, 1, pings);
  for (let size = 0; size <= stream.length; size++) {
    const frames = (size - 30) / 4;
    expect(outcomeOf(new Peer(chat(1)), stream.subarray(0, size), () => Infinity)).toEqual({
      messages: pings.slice(0, Math.max(0, frames)),
      code: [0, 1, 2].includes(frames) ? undefined : "protocol",
    });
  }
});

test(`damaged streams give the same outcome however they are cut, seed ${seed}`, () => {
  const random = new Random(seed);
  const codes = new Set();
  for (let round = 0; round < 1500; round++) {
    const [from, to] = random.pick(PAIRS);
    const stream = streamOf(from, to, conversation(from, Math.min(from, to)));
    for (let edits = random.integer(1, 3); edits > 0; edits--)
      stream[random.integer(0, stream.length - 1)] = random.integer(0, random.pick([6, 255]));
    const whole = outcomeOf(new Peer(chat(to)), stream, () => Infinity);
    expect(outcomeOf(new Peer(chat(to)), stream, () => random.integer(0, 12))).toEqual(whole);
    codes.add(whole.code);
  }
  expect(codes).toEqual(new Set([undefined, "protocol", "incompatible", "invalid-bytes"]));
});

const HEAD = "89465850 0100";
const OFFER = "01000000 0000000000000000";

test.each([
  ["47", "protocol", /expected a fixrec hello.*47/],
  ["894658 51", "protocol", /expected a fixrec hello/],
  ["89465850 0200", "incompatible", /format 2/],
  [`${HEAD} 01000100`, "protocol", /65537 bytes/],
  [`${HEAD} 0d000000`, "protocol", /too few/],
  [`${HEAD} 0e000000 ffff 0000`, "protocol", /run past/],
  [`${HEAD} 0f000000 0100 41 0100`, "protocol", /run past/],
  [`${HEAD} 0f000000 0100 1b 0000`, "protocol", /its name/],
  [`${HEAD} 15000000 0700 efbbbf43686174 0000`, "protocol", /its name/],
  [`${HEAD} 27000000 0100 41 0200 ${OFFER} ${OFFER}`, "protocol", /rising/],
  [`${HEAD} 12000000 0400 43686174 0000`, "incompatible", /none/],
])("the hello %s is refused without waiting for more", (bytes, code, text) => {
  expect(() => new Peer(chat(1)).receive(unhex(bytes))).toThrow(
    failure(code, text, { messages: [] }),
  );
});

test("a hello may fill 64 KiB with bytes that are passed over", () => {
  const hello = Buffer.alloc(65536, 0xff);
  hello.set(new Peer(chat(1)).hello());
  hello.writeUInt32LE(hello.length, 6);
  const stream = Buffer.concat([hello, unhex("0200 0005")]);
  expect(outcomeOf(new Peer(chat(2)), stream, () => 1000)).toEqual({ messages: [ping(5)] });
});

test.each([
  ["0000", "protocol", /no message number 0/],
  ["0600", "protocol", /version 1 of Chat has no message number 6/],
  ["ffff", "protocol", /number 65535/],
  ["0400 09", "invalid-bytes", /^Chat.value: .*9/],
])("the frame %s fails the peer for good, after the messages before it", (bytes, code, text) => {
  for (const version of [1, 3]) {
    const [peer] = introduced(version, 1);
    const error = thrownBy(() => peer.receive(unhex(`0200 0001 0200 0002 ${bytes}`)));
    expect(error).toEqual(failure(code, text, { messages: [ping(1), ping(2)] }));
    const again = failure(code, text, { messages: [] });
    expect(() => peer.receive(unhex("0300"))).toThrow(again);
    expect(() => peer.send(ping(1))).toThrow(again);
    expect(() => peer.end()).toThrow(again);
  }
});

test("an early send, or a chunk that is not bytes, does not fail the peer", () => {
  const peer = new Peer(chat(1));
  expect(() => peer.send(ping(1))).toThrow(failure("protocol", /before the other side's hello/));
  expect(() => peer.receive("text")).toThrow(failure("invalid-value", /Uint8Array/));
  expect(peer.receive(streamOf(1, 1, [ping(1)]))).toEqual([ping(1)]);
});
