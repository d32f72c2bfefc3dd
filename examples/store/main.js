// A key-value server at version 2 answers a client at version 1, and one in Python.
// It needs python3 on PATH.
import { execFile } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { promisify } from "node:util";
import { connect } from "fixrec";
import { generate } from "fixrec/compiler";
import { Store as OldStore } from "./generated/old/store.js";
import { Store } from "./generated/store.js";

const here = (name) => path.join(import.meta.dirname, name);

// The handlers see only today's types, whichever version a client has.
const table = new Map();
const handlers = {
  get: (key) => table.get(key) ?? null,
  put: ({ key, value }) => table.set(key, value),
  count: () => table.size,
};
const onError = (error) => console.log(`  The server logs: ${error.message}`);

async function visitFromPython(port) {
  await generate(here("store.fixrec"), { out: here("generated/python"), target: "python" });
  const env = { ...process.env, PYTHONPATH: here("generated/python") };
  const { stdout } = await promisify(execFile)("python3", [here("client.py"), `${port}`], { env });
  process.stdout.write(stdout);
}

async function visitAtVersion1(port) {
  const client = await connect(OldStore, net.connect(port, "127.0.0.1"));
  console.log(`The old client and the server agree on version ${client.version}.`);
  await client.call("put", { key: "cy", value: 3 });
  const keys = ["ann", "cy", "dee"];
  const values = await Promise.all(keys.map((key) => client.call("get", key)));
  keys.forEach((key, index) => console.log(`  ${key}: ${values[index]}`));
  // Python stored more than version 1 can hold, so this one call fails and the channel goes on.
  await client.call("get", "bob").catch(({ message }) => console.log(`  bob: ${message}`));
  await client.close();
}

const server = net.createServer((socket) => {
  connect(Store, socket, { handlers, onError }).catch(console.error);
});
await once(server.listen(0, "127.0.0.1"), "listening");
try {
  await visitFromPython(server.address().port);
  await visitAtVersion1(server.address().port);
} finally {
  server.close();
}
