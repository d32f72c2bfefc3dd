// Two versions of a protocol with calls, between which requests and replies gain and lose tails.
import { Peer } from "fixrec";
import { released } from "./chat.js";

const modules = await released(
  `record Entry { size: u16; note: string(..) = "none"; }
   protocol Store { get: string(4) -> u16? = 1; clear -> () = 2; echo: bytes(..) -> bytes(..) = 3;
     notice: u8 = 4; name: u8 -> string(4) = 5; stat -> Entry = 6; file: bytes(..) = 7; }`,
  `record Entry { size: u32; isNew: bool = true; }
   protocol Store { find: string(..) -> u32? = 2 @was(get); clear -> () = 1;
     echo: bytes(..) -> bytes(..) = 3; notice: u8 = 4; name: u8 -> string(..) = 5; stat -> Entry = 6;
     file: bytes(..) = 7; toString -> u8 = 8; }`,
);

export const store = (version) => modules[version - 1].Store;

/** A peer of version `own` that has had the hello of version `other`. */
export function storePeer(own = 1, other = 1, options = {}) {
  const peer = new Peer(store(own), options);
  peer.receive(new Peer(store(other)).hello());
  return peer;
}
