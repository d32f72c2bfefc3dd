import { connect } from "fixrec";
import { importFixrec } from "../../harness/generate.js";
import { LAP_MASK, schema } from "../workload.js";

const { Feed } = await importFixrec(schema);

export async function open(...sockets) {
  const [sender, receiver] = await Promise.all(sockets.map((socket) => connect(Feed, socket)));
  return {
    async send(ticks, count) {
      for (let i = 0; i < count; i++)
        await sender.send({ kind: "tick", value: ticks[i & LAP_MASK] });
      await sender.close();
    },
    async receive(keep) {
      for await (const message of receiver) keep(message.value);
    },
  };
}
