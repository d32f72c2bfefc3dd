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
const fixture = fs.readFileSync(path.join(root, "test/fixtures/protocol/link.hex"), "utf8");

test("the hello and frames are the documented bytes", () => {
  const stream = unhex(fixture.replace(/#.*|\s/g, ""));
  const messages = [ping(300), { kind: "note", value: "hi" }, { kind: "bye" }];
  const peer = new Peer(Link);
  expect(peer.receive(stream)).toStrictEqual(messages);
  const sent = [peer.hello(), ...messages.map((message) => peer.send(message))];
  expect(hex(Buffer.concat(sent))).toBe(hex(stream));
});
