import { once } from "node:events";
import net from "node:net";

/** Gives the two ends of a TCP connection over loopback. */
export async function socketPair() {
  const server = net.createServer({ noDelay: true });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = net.connect({ host: "127.0.0.1", port: server.address().port, noDelay: true });
  const [[accepted]] = await Promise.all([once(server, "connection"), once(client, "connect")]);
  server.close();
  return [client, accepted];
}
