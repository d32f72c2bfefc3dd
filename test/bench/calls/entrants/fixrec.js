import { connect } from "fixrec";
import { importFixrec } from "../../harness/generate.js";
import { socketPair } from "../../harness/socket-pair.js";
import { schema, table } from "../workload.js";

const { Store } = await importFixrec(schema);

export async function open(get = (key) => table.get(key)) {
  const [near, far] = await socketPair();
  const [client, server] = await Promise.all([
    connect(Store, near),
    connect(Store, far, { handlers: { get } }),
  ]);
  return {
    get: (key, options) => client.call("get", key, options),
    close: () => Promise.all([client.close(), server.close()]),
  };
}
