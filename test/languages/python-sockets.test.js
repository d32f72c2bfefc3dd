// A server in Python calls and is called by clients in the other languages, over loopback.
import { spawn } from "node:child_process";
import net from "node:net";
import path from "node:path";
import readline from "node:readline";
import { text } from "node:stream/consumers";
import { connect } from "fixrec";
import { expect, onTestFinished, test } from "vitest";
import { generated, scratch, write } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";
import { compileJava, fixture as javaFixture } from "./java/program.js";
import { fixture, project } from "./python/support.js";

const SLOW = 60_000;
const STORE = javaFixture("store.fixrec");
const NEWER = STORE.replace("version 1", "version 2")
  .replace("u16 -> u8?", "u32 -> u16?")
  .replace("value: u32;", "value: u32; age: u8 = 3;")
  .replace("bye =", "clear -> () = 9; bye =");

/** Gives the server's port, and a function that waits for the answers that it got. */
async function startServer(python) {
  const out = path.join(await project({ "store.fixrec": STORE }), "out");
  const main = write(out, "main.py", fixture("store_server.py"));
  const server = spawn(python, ["-B", main], { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => server.kill());
  const lines = readline.createInterface(server.stdout)[Symbol.asyncIterator]();
  const { value: port } = await lines.next();
  async function answers() {
    const all = [];
    for await (const line of lines) all.push(line);
    return all;
  }
  return { port, answers };
}

const answersWith = (last) => [
  "StoreGetReply(id=0, value=None)",
  "StoreSplitReply(id=1, value=['\\xe9', 'b'])",
  last,
];

describeWithTool(["python3"], "a server in Python", (python) => {
  test.each([
    ["the same version", [STORE], { key: "a", value: 1 }],
    ["a newer version", [STORE, NEWER], { key: "a", value: 1, age: 3 }],
  ])(
    "talks to TypeScript of %s",
    async (_, versions, expectedPut) => {
      const folder = scratch();
      let Store;
      for (const version of versions) ({ Store } = await generated(version, folder));
      const { port, answers } = await startServer(python);
      const puts = [];
      const handlers = {
        get: (key) => key || null,
        split: (words) => words.split(" "),
        put: (put) => void puts.push(put),
      };
      const channel = await connect(Store, net.connect(port, "127.0.0.1"), { handlers });
      expect(channel.version).toBe(1);
      expect(await channel.call("get", 7)).toBe(8);
      const words = ["é".repeat(200_000), "b"];
      expect(await channel.call("split", words.join(" "))).toEqual(words);
      const unhandled = { code: "remote", failure: "unhandled" };
      await expect(channel.call("count", undefined)).rejects.toMatchObject(unhandled);
      await channel.close();
      expect(await answers()).toEqual(answersWith("StorePutReply(id=2)"));
      expect(puts).toEqual([expectedPut]);
    },
    SLOW,
  );

  describeWithTool(["javac"], "and a client in Java", (javac) => {
    test(
      "talk to each other",
      async () => {
        const program = await compileJava(javac, ["StoreClient"], { "store.fixrec": STORE });
        const { port, answers } = await startServer(python);
        const client = program.start("StoreClient", port);
        onTestFinished(() => client.kill());
        expect((await text(client.stdout)).trim().split(/\r?\n/)).toEqual([
          "GetReply[id=0, value=8]",
          "SplitReply[id=1, value=[a, b]]",
          "CountFailure[id=2, failure=UNHANDLED]",
        ]);
        expect(await answers()).toEqual(answersWith("Failure(kind='put', id=2, failure='busy')"));
      },
      SLOW,
    );
  });
});
