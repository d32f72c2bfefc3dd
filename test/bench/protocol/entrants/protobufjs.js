import { once } from "node:events";
import { fileURLToPath } from "node:url";
import protobuf from "protobufjs";
import { CHUNK_BYTES, LAP_MASK } from "../workload.js";

// Every Tick is longer than this, so the last one is never left waiting for more bytes.
const LONGEST_PREFIX_BYTES = 5;
const schema = new URL("../../codecs/schemas/records.proto", import.meta.url);
const Tick = protobuf.loadSync(fileURLToPath(schema)).lookupType("Tick");

export const toNative = (tick) => Tick.fromObject(tick);

/** Gives the bytes after the last whole message. */
function decodeWhole(bytes, keep) {
  const reader = protobuf.Reader.create(bytes);
  let start = 0;
  while (start + LONGEST_PREFIX_BYTES <= bytes.length) {
    const length = reader.uint32();
    if (reader.pos + length > bytes.length) break;
    keep(Tick.decode(reader, length));
    start = reader.pos;
  }
  return bytes.subarray(start);
}

export const open = (sender, receiver) => ({
  async send(ticks, count) {
    const writer = protobuf.Writer.create();
    for (let i = 0; i < count; i++) {
      Tick.encode(ticks[i & LAP_MASK], writer.fork()).ldelim();
      if (writer.pos < CHUNK_BYTES) continue;
      if (!sender.write(writer.finish())) await once(sender, "drain");
      writer.reset();
    }
    sender.end(writer.finish());
  },
  receive(keep) {
    let rest = Buffer.alloc(0);
    receiver.on("data", (chunk) => {
      rest = decodeWhole(rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk, keep);
    });
    return once(receiver, "end");
  },
});
