import ts from "typescript";
import { expect, test } from "vitest";
import { scratch, write } from "../support/project.js";

const COMMON = `
  import { type CallContext, connect, type Protocol } from "fixrec";
  declare const Chat: Protocol<{ kind: "bye" }>;
  export const signalOf = (context: CallContext): AbortSignal => context.signal;
  // @ts-expect-error
  void connect(Chat, { write() {} });
  void connect(Chat, new TransformStream<Uint8Array, Uint8Array>(), { signal: AbortSignal.abort() });`;
const NODE = `
  import { spawn } from "node:child_process";
  import type { Socket } from "node:net";
  import type { Duplex } from "node:stream";
  import type { WebSocket } from "ws";
  const child = spawn("worker");
  void connect(Chat, { readable: child.stdout, writable: child.stdin }, { allowLoss: false });
  void connect(Chat, { readable: process.stdin, writable: process.stdout });
  export const open = (end: Socket | Duplex | WebSocket) => connect(Chat, end);`;
const DOM = `
  export const open = (end: WebSocket | ReadableWritablePair<Uint8Array, BufferSource>) =>
    connect(Chat, end);`;

test.each([
  ["Node.js and ws", NODE, { lib: ["lib.es2022.d.ts"], types: ["node"] }],
  ["the DOM", DOM, { lib: ["lib.es2022.d.ts", "lib.dom.d.ts"], types: [] }],
])("connect takes the connections of %s", (_, usage, options) => {
  const program = ts.createProgram([write(scratch(), "usage.ts", COMMON + usage)], {
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    ...options,
  });
  const textOf = ({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n");
  expect(ts.getPreEmitDiagnostics(program).map(textOf)).toEqual([]);
});
