// Starting the command takes far longer than most calls do, so one thread runs it again and again.
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import {
  MessageChannel,
  receiveMessageOnPort,
  SHARE_ENV,
  Worker,
  workerData,
} from "node:worker_threads";

const TIMEOUT_MS = 120_000;
const PIPE_BYTES = 65_536;

let thread;

/** Runs the script `main` as `spawnSync` would, and gives `{ status, stdout, stderr }`. */
export function runInThread(main, args, { cwd = ".", input = "", encoding = "utf8" }) {
  const { worker, port, answered } = (thread ??= startThread());
  const previous = process.cwd();
  process.chdir(cwd);
  Atomics.store(answered, 0, 0);
  port.postMessage({ main, args, input });
  const outcome = Atomics.wait(answered, 0, 0, TIMEOUT_MS);
  process.chdir(previous);
  const { status, stdout, stderr, error } = receiveMessageOnPort(port)?.message ?? {};
  if (outcome === "timed-out" || error) {
    thread = void worker.terminate();
    throw error ?? new Error(`\`fixrec ${args.join(" ")}\` did not end`);
  }
  const decode = (bytes) =>
    encoding === "buffer" ? Buffer.from(bytes) : Buffer.from(bytes).toString(encoding);
  return { status, stdout: decode(stdout), stderr: decode(stderr) };
}

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(import.meta.filename, {
    workerData: { commandPort: port2, answered },
    transferList: [port2],
    env: SHARE_ENV,
    // The stack is as deep as a process's. A thread's is four times that by default.
    resourceLimits: { stackSizeMb: 1.15 },
  });
  worker.unref();
  return { worker, port: port1, answered };
}

/** The thread's side. It has a `process` object of its own, whose streams it takes over. */
function serve({ commandPort, answered }) {
  const stdout = captured(process.stdout);
  const stderr = captured(process.stderr);
  let calls = 0;
  let isDone;
  const answer = (message) => {
    commandPort.postMessage(message);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  };
  process.on("uncaughtException", (error) => answer({ error }));
  commandPort.on("message", async ({ main, args, input }) => {
    const stdin = Readable.from(chunksOf(Buffer.from(input)), { objectMode: false });
    Object.defineProperty(process, "stdin", { value: stdin, configurable: true });
    process.argv = [process.execPath, main, ...args];
    process.exitCode = 0;
    isDone = false;
    commandPort.unref();
    // A new URL runs the script again, and the modules that it imports stay loaded.
    await import(`${pathToFileURL(main)}?call=${calls++}`);
    isDone = true;
  });
  // A call ends when its process would: once nothing is left to wait for.
  process.on("beforeExit", () => {
    commandPort.ref();
    if (!isDone) throw new Error("the command waits for something that can never happen");
    answer({ status: process.exitCode, stdout: stdout.take(), stderr: stderr.take() });
  });
}

function captured(stream) {
  const chunks = [];
  stream.write = (chunk, done) => {
    // This copies, since the writer may fill its buffer again.
    chunks.push(Buffer.from(chunk));
    if (done) process.nextTick(done);
    return true;
  };
  return { take: () => Buffer.concat(chunks.splice(0)) };
}

function* chunksOf(bytes) {
  for (let at = 0; at < bytes.length; at += PIPE_BYTES) yield bytes.subarray(at, at + PIPE_BYTES);
}

if (workerData?.commandPort) serve(workerData);
