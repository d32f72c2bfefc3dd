import { Peer, pooledBytes } from "fixrec";
import { expectSame } from "../harness/expect-same.js";
import { importFixrec } from "../harness/generate.js";
import { nanosecondsEach } from "../harness/timing.js";
import { serveJob } from "../harness/turns.js";
import { CHUNK_BYTES, LAP_MASK, schema, ticks } from "./workload.js";

const COUNT = 32 * ticks.length;
const { Feed, Tick, serializeTick, deserializeTick } = await importFixrec(schema);
const sent = new Array(ticks.length).fill(null);
const received = new Array(ticks.length).fill(null);

function bareCodec() {
  const { size } = Tick;
  return {
    send() {
      for (let i = 0; i < COUNT; i++) {
        sent[i & LAP_MASK] = serializeTick(ticks[i & LAP_MASK], pooledBytes(size));
      }
    },
    receiverOf: (stream) => () => {
      for (let i = 0; i < COUNT; i++) received[i & LAP_MASK] = deserializeTick(stream, i * size);
    },
  };
}

function throughPeer() {
  const [sender, receiver] = [new Peer(Feed), new Peer(Feed)];
  sender.receive(receiver.hello());
  receiver.receive(sender.hello());
  return {
    send() {
      for (let i = 0; i < COUNT; i++) {
        sent[i & LAP_MASK] = sender.send({ kind: "tick", value: ticks[i & LAP_MASK] });
      }
    },
    receiverOf: (stream) => () => {
      let count = 0;
      for (let at = 0; at < stream.length; at += CHUNK_BYTES) {
        const messages = receiver.receive(stream.subarray(at, at + CHUNK_BYTES));
        for (let i = 0; i < messages.length; i++) received[count++ & LAP_MASK] = messages[i].value;
      }
      expectSame(count, COUNT, "count");
    },
  };
}

await serveJob(({ entrant }) => {
  const { send, receiverOf } = { codec: bareCodec, peer: throughPeer }[entrant]();
  const sendTime = nanosecondsEach({ count: COUNT, run: send });
  const stream = Buffer.concat(Array.from({ length: COUNT }, (_, i) => sent[i & LAP_MASK]));
  const receiveTime = nanosecondsEach({ count: COUNT, run: receiverOf(stream) });
  expectSame(received, ticks, "Tick");
  return { send: sendTime, receive: receiveTime };
});
