import { Peer } from "fixrec";
import { expect, test } from "vitest";
import { failure } from "../files/files.js";
import { generated, hex } from "../support/project.js";
import { BLOB, chat, conversation, introduced, PAIRS, ping, released, thrownBy } from "./chat.js";

test.each(PAIRS)("version %i sends to version %i", (from, to) => {
  const [sender, receiver] = introduced(from, to);
  const agreed = Math.min(from, to);
  expect([sender.version, receiver.version]).toEqual([agreed, agreed]);
  const frames = [BLOB, ...conversation(from, agreed)].map((message) => sender.send(message));
  expect(frames.flatMap((frame) => receiver.receive(frame))).toStrictEqual([
    BLOB,
    ...conversation(to, agreed),
  ]);
  receiver.end();
});

test.each([
  [1, "0001 c8 0007 686900000000", "0002 0102", "0003"],
  [2, "0001 686900000000 00c8", "0002 00000102", "0003"],
  [3, "0002 686900000000000000 00c8 00", "0001 00000102", "ffff"],
])("under maxVersion %i, frames are that version's", (maxVersion, ...expected) => {
  const [sender, receiver] = introduced(3, 3, { maxVersion });
  const talk = (urgent) => ({ kind: "talk", value: { text: "hi", room: 200, urgent } });
  const frames = [talk(false), ping(258), { kind: "bye" }].map((message) => sender.send(message));
  const littleEndian = (text) => text.replace(/^(..)(..)/, "$2$1").replaceAll(" ", "");
  expect(frames.map(hex)).toEqual(expected.map(littleEndian));
  expect(receiver.receive(frames[0])).toEqual([talk(maxVersion < 3)]);
});

test.each([
  ["a message that the version lacks", { kind: "level", value: 1 }, /1, has no message "level"/],
  ["a value that it cannot hold", ping(65536), /65536/],
  [
    "a field that it cannot hold",
    { kind: "talk", value: { text: "", room: 256, urgent: true } },
    /room/,
  ],
  ["a wrong type", ping("1"), /^Chat.value/],
  ["an earlier name", { kind: "say" }, /say/],
  ["an inherited name", { kind: "toString" }, /toString/],
  ["null", null, /null/],
  ["nothing", undefined, /undefined/],
])("sending %s throws, and the peer stays usable", (_, message, text) => {
  const [sender, receiver] = introduced(3, 1);
  expect(() => sender.send(message)).toThrow(failure("invalid-value", text));
  expect(receiver.receive(sender.send(ping(9)))).toEqual([ping(9)]);
});

function expectRefusal(first, second, reason, offered) {
  for (const [peer, other] of [
    [first, second],
    [second, first],
  ]) {
    const error = thrownBy(() => peer.receive(other.hello()));
    expect(error).toEqual(failure("incompatible", reason));
    for (const { fingerprint } of offered) expect(error.message).toContain(fingerprint);
    expect(peer.version).toBeUndefined();
  }
}

test("minVersion refuses older programs only", () => {
  expect(introduced(3, 2, { minVersion: 2 })[0].version).toBe(2);
  const strict = new Peer(chat(3), { minVersion: 2 });
  expectRefusal(strict, new Peer(chat(1)), /no version in common/, [1, 2, 3].map(chat));
});

test("another layout under one number, and another name, are refused", async () => {
  const [{ Chat, Other }] = await released("protocol Chat { a; } protocol Other { a; }");
  expectRefusal(new Peer(Chat), new Peer(chat(2)), /layouts for version 1/, [Chat, chat(1)]);
  expectRefusal(new Peer(Chat), new Peer(Other), /different protocols/, [Chat, Other]);
});

test("a draft talks only to the same draft", async () => {
  const { Chat } = await generated("protocol Chat { ping: u8; }");
  const { Chat: Edited } = await generated("protocol Chat { ping: u16; }");
  const peer = new Peer(Chat);
  peer.receive(new Peer(Chat).hello());
  expect([peer.version, peer.receive(peer.send(ping(3)))]).toEqual([0, [ping(3)]]);
  expectRefusal(new Peer(Chat), new Peer(Edited), /layouts for version 0/, [Chat, Edited]);
  expectRefusal(new Peer(Chat), new Peer(chat(1)), /no version in common/, [Chat, chat(1)]);
});

test("bad arguments are refused at once", async () => {
  const { Point } = await generated("record Point { x: u8; }");
  for (const wrong of [Point, {}, undefined])
    expect(() => new Peer(wrong)).toThrow(failure("invalid-value", /a generated protocol/));
  for (const minVersion of ["2", NaN, null])
    expect(() => new Peer(chat(3), { minVersion })).toThrow(failure("invalid-value", /minVersion/));
  expect(() => new Peer(chat(3), { minVersion: 4 })).toThrow(failure("incompatible", /1, 2, 3/));
});
