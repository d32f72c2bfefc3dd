// Two versions of a protocol, between which messages gain, keep and lose their tails.
import { Peer } from "fixrec";
import { released } from "./chat.js";

const modules = await released(
  `record Post { id: u8; tags: [string(3); ..2]; }
   record Seen { id: u8; by: string(..) = "me"; }
   record Like { id: u8; }
   protocol Feed { ping: u16 = 1; post: Post = 2; seen: Seen = 3; like: Like = 4;
     file: bytes(..) = 5; bye = 6; block: bytes(40) = 7; }`,
  `record Post { tags: [string(..); ..]; id: u16; }
   record Seen { id: u8; }
   record Like { id: u8; why: string(..) = "ok"; }
   protocol Feed { ping: u32 = 2; post: Post = 1; seen: Seen = 3; like: Like = 4;
     file: bytes(..) = 5; bye = 6; block: bytes(40) = 7; }`,
);

export const feed = (version) => modules[version - 1].Feed;
export const FEED_PAIRS = [1, 2].flatMap((from) => [1, 2].map((to) => [from, to]));
/** The frame of a file is this much longer than the file. */
export const FILE_HEAD_BYTES = 2 + 8 + 4;

export function file(size) {
  const value = new Uint8Array(size);
  for (let i = 0; i < size; i += 97) value[i] = i % 251;
  return { kind: "file", value };
}

/** One of each message, in the types of `version`. */
export const feedMessages = (version) => [
  { kind: "post", value: { id: 1, tags: ["é", "abc"] } },
  { kind: "ping", value: 258 },
  { kind: "seen", value: { id: 2, ...(version === 1 && { by: "me" }) } },
  { kind: "like", value: { id: 3, ...(version === 2 && { why: "ok" }) } },
  file(0),
  { kind: "bye" },
  file(5),
];

/** A peer of version `own` that has had the hello of version `other`. */
export function greeted(own, other, options) {
  const peer = new Peer(feed(own), options);
  peer.receive(new Peer(feed(other)).hello());
  return peer;
}
