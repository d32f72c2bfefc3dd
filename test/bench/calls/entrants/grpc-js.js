import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { table } from "../workload.js";

const { Store } = grpc.loadPackageDefinition(
  loadSync(fileURLToPath(new URL("../store.proto", import.meta.url))),
);
/** fixrec has neither statistics nor retries, so grpc-js does not pay for them here. */
const OPTIONS = {
  "grpc.enable_channelz": 0,
  "grpc.enable_retries": 0,
  "grpc.enable_http_proxy": 0,
};

export async function open() {
  const server = new grpc.Server(OPTIONS);
  server.addService(Store.service, {
    get: ({ request }, answer) => answer(null, table.get(request.key)),
  });
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind("127.0.0.1:0", grpc.ServerCredentials.createInsecure());
  const client = new Store(`ipv4:127.0.0.1:${port}`, grpc.credentials.createInsecure(), OPTIONS);
  const get = promisify(client.get.bind(client));
  return {
    get: (key) => get({ key }),
    close() {
      client.close();
      server.forceShutdown();
    },
  };
}
