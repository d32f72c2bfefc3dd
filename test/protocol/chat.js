// Three versions of one protocol, and what each calls the same messages.
import { FixrecError, Peer } from "fixrec";
import { generated, scratch } from "../support/project.js";

/** The modules of schemas that follow one another under one lock file. */
export async function released(...texts) {
  const folder = scratch();
  const modules = [];
  for (const [i, text] of texts.entries())
    modules.push(await generated(`version ${i + 1}; endian big; ${text}`, folder));
  return modules;
}

const SHARED = "enum Mood : u8 { calm, cross } record Blob { data: bytes(9000); }";
const modules = await released(
  `${SHARED} record Say { room: u8; colour: u16 = 7; text: string(6); }
   protocol Chat { say: Say = 1; ping: u16 = 2; bye = 3; mood: Mood = 4; blob: Blob = 5; }`,
  `${SHARED} record Say { text: string(6); room: u16; }
   protocol Chat { talk: Say = 1 @was(say); ping: u32 = 2; bye = 3; mood: Mood = 4; blob: Blob = 5;
     level: f64 = 6; }`,
  `${SHARED} record Say { text: string(9); room: u16; urgent: bool = true; }
   protocol Chat { talk: Say = 2 @was(say); ping: u32 = 1; bye = 65535; mood: Mood = 4; blob: Blob = 5;
     level: f64 = 6; marks: [i16; ..3] = 3; }`,
);

export const VERSIONS = [1, 2, 3];
export const PAIRS = VERSIONS.flatMap((from) => VERSIONS.map((to) => [from, to]));
export const chat = (version) => modules[version - 1].Chat;
export const ping = (value) => ({ kind: "ping", value });
export const BLOB = {
  kind: "blob",
  value: { data: Uint8Array.from({ length: 9000 }, (_, i) => i) },
};

/** One of each small message that `agreed` has, in the types of `version`. */
export function conversation(version, agreed) {
  const say = [
    { kind: "say", value: { room: 200, colour: 7, text: "héllo" } },
    { kind: "talk", value: { text: "héllo", room: 200 } },
    { kind: "talk", value: { text: "héllo", room: 200, urgent: true } },
  ][version - 1];
  const added = [
    { kind: "level", value: -1.5 },
    { kind: "marks", value: [-2, 300] },
  ].slice(0, agreed - 1);
  return [say, ping(258), { kind: "bye" }, ...added, say, { kind: "mood", value: "cross" }];
}

/** Two peers that have exchanged hellos. */
export function introduced(first, second, options) {
  const peers = [new Peer(chat(first), options), new Peer(chat(second))];
  peers[0].receive(peers[1].hello());
  peers[1].receive(peers[0].hello());
  return peers;
}

/** All that `from` sends to `to`: its hello, and the frames of `messages`. */
export function streamOf(from, to, messages) {
  const [sender] = introduced(from, to);
  return Buffer.concat([sender.hello(), ...messages.map((message) => sender.send(message))]);
}

/** Feeds `stream` through one buffer, which is spoiled after each call, and then ends it. */
export function outcomeOf(peer, stream, nextSize) {
  const buffer = new Uint8Array(stream.length + 3);
  const messages = [];
  try {
    for (let at = 0; at < stream.length;) {
      const part = stream.subarray(at, at + nextSize(at));
      buffer.set(part, 3);
      messages.push(...peer.receive(buffer.subarray(3, 3 + part.length)));
      buffer.fill(0xee, 3, 3 + part.length);
      at += part.length;
    }
    peer.end();
    return { messages };
  } catch (error) {
    if (!(error instanceof FixrecError)) throw error;
    return { messages: [...messages, ...error.messages], code: error.code };
  }
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}
