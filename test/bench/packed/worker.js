import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import zlib from "node:zlib";
import { readArray, writeArray } from "../../../dist/runtime/node/index.js";
import { serveJob } from "../harness/turns.js";

/** Gives element `i` from two random words. */
const DATA = {
  "i32, 52% zeros": [Int32Array, (i, a, b) => (a % 100 < 52 ? 0 : b | 1)],
  "f32, 52% zeros": [Float32Array, (i, a, b) => (a % 100 < 52 ? 0 : (b | 1) / 1024)],
  "i32, 99% zeros in runs": [Int32Array, (i, a, b) => (i % 100_000 < 99_000 ? 0 : b | 1)],
  "i32, no zeros": [Int32Array, (i, a, b) => b | 1],
};

const writeBytes = (name, bytes) => fs.writeFileSync(name, bytes, { flush: true });
const chunkSize = 1024 * 1024;
const WAYS = {
  zeros: { write: writeArray, read: readArray },
  "zeros, into": { write: writeArray, read: (name, size, into) => readArray(name, { into }) },
  "raw bytes": { write: writeBytes, read: (name) => fs.readFileSync(name) },
  "deflate level 2": {
    write: (name, array) => writeBytes(name, zlib.deflateRawSync(array, { level: 2, chunkSize })),
    read: (name, size) => zlib.inflateRawSync(fs.readFileSync(name), { chunkSize: size + 1 }),
  },
};

function draw(data, length) {
  const [Kind, element] = DATA[data];
  const array = new Kind(length);
  let state = 2463534242 | 0;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    return (state ^= state << 5);
  };
  for (let i = 0; i < length; i++) array[i] = element(i, next() >>> 1, next());
  return array;
}

function timed(run) {
  const start = performance.now();
  return [run(), performance.now() - start];
}

await serveJob(({ data, way, values }) => {
  const array = draw(data, values);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "packed-"));
  const name = path.join(folder, "array");
  const beyond = (arrays) =>
    (process.resourceUsage().maxRSS * 1024 - arrays * array.byteLength) / 2 ** 20;
  try {
    const [, writeMs] = timed(() => WAYS[way].write(name, array));
    const writeMiB = beyond(1);
    const into = way.endsWith("into") ? new array.constructor(values).fill(1) : undefined;
    const [back, readMs] = timed(() => WAYS[way].read(name, array.byteLength, into));
    const bytes = Buffer.from(back.buffer, back.byteOffset, back.byteLength);
    if (!bytes.equals(Buffer.from(array.buffer))) throw new Error("The array came back changed.");
    const percent = (100 * fs.statSync(name).size) / array.byteLength;
    return { percent, writeMs, readMs, extraMiB: Math.max(writeMiB, beyond(2)) };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});
