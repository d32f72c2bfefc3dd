// A server at version 2 talks to a client at version 1 and to one at version 2.
import { once } from "node:events";
import net from "node:net";
import { connect } from "fixrec";
import { Chat } from "./generated/chat.js";
import { Chat as OldChat } from "./generated/old/chat.js";

// The server sees only today's types, whichever version it agrees on.
async function serve(socket) {
  const channel = await connect(Chat, socket);
  // Version 1 has no such message, so sending it there would throw.
  if (channel.version >= 2) await channel.send({ kind: "online", value: 1 });
  for await (const { kind, value } of channel) {
    if (kind !== "say") continue;
    const text = `Welcome to the ${value.room}, ${value.name}`;
    await channel.send({ kind: "say", value: { name: "server", room: value.room, text } });
  }
}

async function visit(protocol, value) {
  const channel = await connect(protocol, net.connect(server.address().port, "127.0.0.1"));
  console.log(`${value.name} and the server agree on version ${channel.version}.`);
  await channel.send({ kind: "say", value });
  // This ends only our side: the replies still come.
  await channel.close();
  for await (const message of channel) console.log(`  ${message.kind}:`, message.value);
}

const server = net.createServer((socket) => serve(socket).catch(console.error));
await once(server.listen(0, "127.0.0.1"), "listening");
try {
  await visit(OldChat, { name: "Ada", text: "Hello" });
  await visit(Chat, { name: "Grace", room: "lab", text: "Hello" });
} finally {
  server.close();
}
