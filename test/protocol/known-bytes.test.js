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
const note = (value) => ({ kind: "note", value });

test.each([
  ["link.hex", Link, [ping(300), note("hi"), { kind: "bye" }]],
  ["feed.hex", Feed, [ping(300), note("hi"), note(""), { kind: "marks", value: [1, 258] }]],
])("the hello and frames are the documented bytes of %s", (name, protocol, messages) => {
  const fixture = fs.readFileSync(path.join(root, "test/fixtures/protocol", name), "utf8");
  const stream = unhex(fixture.replace(/#.*|\s/g, ""));
  const peer = new Peer(protocol);
  expect(peer.receive(stream)).toStrictEqual(messages);
  const sent = [peer.hello(), ...messages.map((message) => peer.send(message))];
  expect(hex(Buffer.concat(sent))).toBe(hex(stream));
});
