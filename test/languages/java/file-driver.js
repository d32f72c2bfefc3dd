// Talks to FileDriver.java, which runs many cases in one JVM.
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import readline from "node:readline";

/** Starts the compiled driver. Its heap is small, so a header that is believed too soon ends it. */
export function startDriver(javac, folder) {
  const flags = ["-Xmx64m", "-XX:TieredStopAtLevel=1", "--limit-modules", "java.base"];
  const child = spawn(path.join(path.dirname(javac), "java"), [...flags, "FileDriver"], {
    cwd: folder,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  const lines = readline.createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const nextLine = async () => (await lines.next()).value;
  return {
    nextLine,
    ask(...words) {
      child.stdin.write(`${words.join("\t")}\n`);
      return nextLine();
    },
    kill() {
      child.kill("SIGKILL");
      return closed;
    },
  };
}
