import { once } from "node:events";
import { PackrStream, UnpackrStream } from "msgpackr";
import { CHUNK_BYTES, LAP_MASK } from "../workload.js";

export const open = (sender, receiver) => ({
  // Piping the packer into the socket would cost a system call for each message.
  async send(ticks, count) {
    const packer = new PackrStream({ readableHighWaterMark: 2 * CHUNK_BYTES });
    for (let i = 0; i < count; i++) {
      packer.write(ticks[i & LAP_MASK]);
      if (packer.readableLength < CHUNK_BYTES) continue;
      if (!sender.write(packer.read())) await once(sender, "drain");
    }
    packer.end().pipe(sender);
  },
  receive: (keep) => once(receiver.pipe(new UnpackrStream()).on("data", keep), "end"),
});
