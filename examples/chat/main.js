// A server at version 2 talks to a client at version 1 and to one at version 2.
import { once } from "node:events";
import net from "node:net";
import { connect } from "fixrec";
import { Chat } from "./generated/chat.js";
import { Chat as OldChat } from "./generated/old/chat.js";

// The server sees only today's types, whichever version it agrees on.
async function serve(socket) {
  // A message that an older client could get only in part is refused, rather than changed.
  const channel = await connect(Chat, socket, { allowLoss: false });
  // Version 1 has no such message, so sending it there would throw.
  if (channel.version >= 2) await channel.send({ kind: "online", value: 1 });
  for await (const { kind, value } of channel) {
    if (kind !== "say") continue;
    const text = `Welcome to the ${value.room}, ${value.name}`;
    await channel.send({ kind: "say", value: { name: "server", room: value.room, text } });
  }
}

async function visit(protocol, value) {
  const socket = net.connect(server.address().port, "127.0.0.1");
  const channel = await connect(protocol, socket, { allowLoss: false });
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
