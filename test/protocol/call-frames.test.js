import { Peer } from "fixrec";
import { expect, test } from "vitest";
import { outcomeOf, thrownBy } from "./chat.js";
import { store, storePeer } from "./store.js";

const bytesOf = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");
const hexOf = (bytes) => Buffer.from(bytes).toString("hex");

/** The bytes of version 1, the frame in its types, and what differs in those of version 2. */
const FRAMES = [
  ["0100 00 04030201 616e6e00", { kind: "get", call: 0x01020304, value: "ann" }, { kind: "find" }],
  ["0100 01 ffffffff 01 0102", { kind: "get", reply: 2 ** 32 - 1, value: 258 }, { kind: "find" }],
  ["0100 01 00000000 00 0000", { kind: "get", reply: 0, value: null }, { kind: "find" }],
  ["0400 09", { kind: "notice", value: 9 }],
  ["0200 00 07000000", { kind: "clear", call: 7 }],
  ["0200 01 07000000", { kind: "clear", reply: 7 }],
  ["0100 02 07000000", { kind: "get", reply: 7, failure: "failed" }, { kind: "find" }],
  ["0300 03 07000000", { kind: "echo", reply: 7, failure: "unhandled" }],
  ["0300 04 07000000", { kind: "echo", reply: 7, failure: "busy" }],
  ["0300 05 07000000", { kind: "echo", cancel: 7 }],
  [
    "0300 00 040302f1 00000000 02000000 02000000 0809",
    { kind: "echo", call: 0xf1020304, value: Uint8Array.of(8, 9) },
  ],
  ["0500 01 01000000 626f6200", { kind: "name", reply: 1, value: "bob" }],
  [
    "0600 01 01000000 0005 00000000 04000000 04000000 6e6f6e65",
    { kind: "stat", reply: 1, value: { size: 5, note: "none" } },
    { value: { size: 5, isNew: true } },
  ],
];
const framesOf = (version) => FRAMES.map(([, old, now]) => ({ ...old, ...(version === 2 && now) }));

test.each([1, 2])("version %i writes the specified bytes of version 1", (version) => {
  const peer = storePeer(version);
  const written = framesOf(version).map((frame) => hexOf(peer.send(frame)));
  expect(written).toEqual(FRAMES.map(([hex]) => hexOf(bytesOf(hex))));
});

test.each([1, 2])("version %i reads them, however they are cut", (version) => {
  const stream = Buffer.concat([storePeer().hello(), ...FRAMES.map(([hex]) => bytesOf(hex))]);
  for (const size of [1, 2, 3, 5, 8, 13, 1000]) {
    const outcome = outcomeOf(new Peer(store(version)), stream, () => size);
    expect(outcome).toStrictEqual({ messages: framesOf(version) });
  }
});

test("an unknown state fails the peer as soon as it is in", () => {
  expect(thrownBy(() => storePeer().receive(bytesOf("0400 09 0100 06")))).toMatchObject({
    code: "protocol",
    message: 'a frame of the call "get" has the state 6, and the states are 0 to 5',
    messages: [{ kind: "notice", value: 9 }],
  });
});

test("an error about a value names its call", () => {
  const refusal = (code, place) => ({
    code,
    path: "Store.value",
    message: expect.stringMatching(`^Store.value: expected .* \\(in ${place}\\)$`),
  });
  const sent = (frame) => thrownBy(() => storePeer().send({ ...frame, value: -1 }));
  expect(sent({ kind: "get", call: 1 })).toMatchObject(refusal("invalid-value", 'the call "get"'));
  expect(sent({ kind: "echo", reply: 1 })).toMatchObject(
    refusal("invalid-value", 'the reply to "echo"'),
  );
  expect(thrownBy(() => storePeer().receive(bytesOf("0100 01 00000000 07 0000")))).toMatchObject(
    refusal("invalid-bytes", 'the reply to "get"'),
  );
});

test("maxMessageBytes limits requests and replies", () => {
  const peer = storePeer(1, 1, { maxMessageBytes: 20 });
  const reply = (size) => ({ kind: "echo", reply: 1, value: new Uint8Array(size) });
  expect(peer.send(reply(1))).toHaveLength(20);
  expect(thrownBy(() => peer.send(reply(2))).code).toBe("invalid-value");
  const head = bytesOf("0300 00 01000000 00000000 02000000 02000000");
  expect(thrownBy(() => peer.receive(head)).code).toBe("protocol");
});

test.each([
  [{ kind: "clear" }, "exactly one of call, reply and cancel"],
  [{ kind: "clear", call: 1, reply: 1 }, "exactly one of call, reply and cancel"],
  [{ kind: "clear", call: -1 }, "call: expected"],
  [{ kind: "clear", reply: 2 ** 32 }, "reply: expected"],
  [{ kind: "clear", cancel: "1" }, "cancel: expected"],
  [{ kind: "clear", reply: 1, failure: "late" }, "failed, unhandled, busy"],
  [{ kind: "clear", call: 1, failure: "busy" }, "only a reply"],
  [{ kind: "find", reply: 1, value: 70000 }, "Store.value"],
  [{ kind: "name", reply: 1, value: "too long" }, "Store.value"],
  [{ kind: "toString", call: 1 }, 'the agreed version, 1, has no call "toString"'],
  [{ kind: "toString", cancel: 1 }, 'the agreed version, 1, has no call "toString"'],
])("send refuses %j", (frame, text) => {
  const error = thrownBy(() => storePeer(2, 1, { allowLoss: false }).send(frame));
  expect(error).toMatchObject({ code: "invalid-value", message: expect.stringContaining(text) });
});
