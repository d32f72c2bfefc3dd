import path from "node:path";
import { Peer } from "fixrec";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { generated, scratch, write } from "../support/project.js";
import { typeErrors } from "../support/type-errors.js";

const schema = (version) => `version ${version};
  record Say { text: string(${4 * version}); }
  protocol Chat { say: Say; ping: u32; bye; }
  protocol Protocol { only; }`;

const USAGE = `
  import { Peer } from "fixrec";
  import { Chat } from "./schema.js";

  const peer = new Peer(Chat, { minVersion: 1 });
  export const messages: Chat[] = peer.receive(peer.send({ kind: "bye" }));
  export const texts: string[] = messages.map((m) => (m.kind === "say" ? m.value.text : ""));
  // @ts-expect-error
  peer.send({ kind: "ping", value: "1" });
  // @ts-expect-error
  peer.send({ kind: "other" });`;

test("generated protocols type-check, for each target and standalone", async () => {
  const folder = scratch();
  const files = [];
  await generated(schema(1), folder);
  for (const target of ["ts", "js"]) {
    for (const standalone of [false, true]) {
      const out = path.join(folder, `${target}-${standalone}`);
      await generate(write(folder, "schema.fixrec", schema(2)), { out, target, standalone });
      files.push(write(out, "usage.ts", USAGE));
    }
  }
  expect(typeErrors(files)).toEqual([]);
});

test("a standalone protocol's errors fail the peer too", async () => {
  const text = "enum Mood : u8 { calm } protocol Chat { mood: Mood = 1; }";
  const peer = new Peer((await generated(text, scratch(), { standalone: true })).Chat);
  peer.receive(peer.hello());
  expect(() => peer.receive(Uint8Array.of(1, 0, 0, 1, 0, 9))).toThrow(
    expect.objectContaining({ code: "invalid-bytes", messages: [{ kind: "mood", value: "calm" }] }),
  );
});
