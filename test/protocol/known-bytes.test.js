import fs from "node:fs";
import path from "node:path";
import { Peer } from "fixrec";
import { expect, test } from "vitest";
import { hex, root, unhex } from "../support/project.js";
import { ping, released } from "./chat.js";

const [, { Link }] = await released(
  "protocol Link { ping: u32 = 1; bye = 258; }",
  "protocol Link { ping: u32 = 1; note: string(3) = 2; bye = 258; }",
);
const [{ Feed }] = await released(
  "protocol Feed { ping: u32 = 1; note: string(..) = 2; marks: [u16; ..] = 3; }",
);
const [{ Store }] = await released(
  "protocol Store { get: string(3) -> u32? = 1; clear -> () = 2; name: u8 -> string(..) = 3; notice: u8 = 4; }",
);
const CALL_FRAMES = [
  { kind: "get", call: 1, value: "ann" },
  { kind: "clear", call: 258 },
  { kind: "notice", value: 9 },
  { kind: "clear", reply: 258 },
  { kind: "get", reply: 1, value: 300 },
  { kind: "name", reply: 7, value: "hi" },
  { kind: "get", reply: 8, failure: "failed" },
  { kind: "clear", reply: 9, failure: "unhandled" },
  { kind: "name", reply: 10, failure: "busy" },
  { kind: "get", cancel: 2 ** 32 - 1 },
];
const note = (value) => ({ kind: "note", value });

test.each([
  ["link.hex", Link, [ping(300), note("hi"), { kind: "bye" }]],
  ["feed.hex", Feed, [ping(300), note("hi"), note(""), { kind: "marks", value: [1, 258] }]],
  ["store.hex", Store, CALL_FRAMES],
])("the hello and frames are the documented bytes of %s", (name, protocol, messages) => {
  const fixture = fs.readFileSync(path.join(root, "test/fixtures/protocol", name), "utf8");
  const stream = unhex(fixture.replace(/#.*|\s/g, ""));
  const peer = new Peer(protocol);
  expect(peer.receive(stream)).toStrictEqual(messages);
  const sent = [peer.hello(), ...messages.map((message) => peer.send(message))];
  expect(hex(Buffer.concat(sent))).toBe(hex(stream));
});
