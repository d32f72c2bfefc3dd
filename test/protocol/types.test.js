import path from "node:path";
import { Peer } from "fixrec";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { generated, scratch, write } from "../support/project.js";
import { typeErrors } from "../support/type-errors.js";

const schema = (version) => `version ${version};
  record Say { text: string(${4 * version}); }
  protocol Chat { say: Say; ping: u32; bye; }
  protocol Store { get: Say -> u32?; put: u8 -> (); count -> u64; notice: u8; }
  protocol Protocol { only; }`;

const USAGE = `
  import { type Channel, connect, Peer, type Protocol } from "fixrec";
  import { Chat, Store } from "./schema.js";

  const peer = new Peer(Chat, { minVersion: 1 });
  export const messages: Chat[] = peer.receive(peer.send({ kind: "bye" }));
  export const texts: string[] = messages.map((m) => (m.kind === "say" ? m.value.text : ""));
  // @ts-expect-error
  peer.send({ kind: "ping", value: "1" });
  // @ts-expect-error
  peer.send({ kind: "other" });

  export const plain: Protocol<Store> = Store;
  const calling = new Peer(Store);
  for (const frame of calling.receive(calling.send({ kind: "count", call: 1 }))) {
    if (frame.kind === "get" && "call" in frame)
      calling.send({ kind: "get", reply: frame.call, value: frame.value.text.length });
    if ("cancel" in frame) calling.send({ kind: frame.kind, reply: frame.cancel, failure: "busy" });
  }
  // @ts-expect-error
  calling.send({ kind: "count", reply: 1, value: 1 });
  // @ts-expect-error
  calling.send({ kind: "put", value: 1 });

  export async function use(end: Parameters<typeof connect>[1]): Promise<Channel<Store>> {
    const channel = await connect(Store, end, {
      handlers: {
        get: async ({ text }, { signal }) => (signal.aborted ? null : text.length),
        put: (value) => new Set<number>().add(value),
        count: () => 1n,
      },
    });
    const found: number | null = await channel.call("get", { text: "a" }, { signal: undefined });
    const count: bigint = await channel.call("count");
    if (channel.supports("notice") && channel.supports("put")) await channel.call("put", found ?? 0);
    // @ts-expect-error
    await channel.call("put", count);
    // @ts-expect-error
    await channel.call("put");
    // @ts-expect-error
    await channel.call("notice", 1);
    // @ts-expect-error
    await channel.send({ kind: "put", value: 1 });
    // @ts-expect-error
    channel.supports("other");
    // @ts-expect-error
    await connect(Store, end, { handlers: { count: () => 1 } });
    // @ts-expect-error
    await connect(Store, end, { handlers: { other: () => 1 } });
    return channel;
  }`;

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
