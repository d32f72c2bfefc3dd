// Puts the kept words of a `zeros` block back among its zeros, 16 bytes a step, with WebAssembly's
// SIMD. The module is one short loop, so it is assembled here and the package holds no binary.

/** The part of WebAssembly that is used. An engine may lack it, or a page's policy may forbid it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => {
    exports: { memory: { buffer: ArrayBuffer }; scatter: Kernel["scatter"] };
  };
};

interface Kernel {
  readonly memory: Uint8Array;
  /** Takes offsets in `memory`. It reads and writes less than `SLACK_BYTES` past its data. */
  readonly scatter: (bitmap: number, bitmapEnd: number, kept: number, output: number) => void;
}

const LARGEST_BLOCK_BYTES = 1024 * 1024;
const SLACK_BYTES = 512;
const PAGE_BYTES = 64 * 1024;
// The memory starts with a shuffle of 16 bytes for each pattern of up to 8 bits.
const BITMAP_AT = 256 * 16;
const KEPT_AT = BITMAP_AT + LARGEST_BLOCK_BYTES / 8;
const OUTPUT_AT = KEPT_AT + LARGEST_BLOCK_BYTES + SLACK_BYTES;
const PAGES = Math.ceil((OUTPUT_AT + LARGEST_BLOCK_BYTES + SLACK_BYTES) / PAGE_BYTES);

// Instructions and sections, in the binary format of the WebAssembly specification.
type Code = readonly number[];
/** Encodes a number below 8,192 as LEB128, in a form that is the same signed and unsigned. */
const leb = (value: number): Code => [0x80 | (value & 0x7f), value >>> 7];
const sized = (code: Code): Code => [...leb(code.length), ...code];
const nameOf = (text: string): Code => sized(Array.from(text, (letter) => letter.charCodeAt(0)));
const get = (local: number): Code => [0x20, local];
const set = (local: number, value: Code): Code => [...value, 0x21, local];
const constant = (value: number): Code => [0x41, ...leb(value)];
const add = (a: Code, b: Code): Code => [...a, ...b, 0x6a];
const and = (a: Code, b: Code): Code => [...a, ...b, 0x71];
const shiftLeft = (a: Code, bits: number): Code => [...a, ...constant(bits), 0x74];
const shiftRight = (a: Code, bits: number): Code => [...a, ...constant(bits), 0x76];
const isBelow = (a: Code, b: Code): Code => [...a, ...b, 0x49];
const countOnes = (a: Code): Code => [...a, 0x69];
const load32 = (at: Code): Code => [...at, 0x28, 0, 0];
const load128 = (at: Code): Code => [...at, 0xfd, 0x00, 0, 0];
const store128 = (at: Code, value: Code): Code => [...at, ...value, 0xfd, 0x0b, 0, 0];
const swizzle = (bytes: Code, shuffle: Code): Code => [...bytes, ...shuffle, 0xfd, 0x0e];
const doWhile = (body: Code, test: Code): Code => [0x03, 0x40, ...body, ...test, 0x0d, 0, 0x0b];

/** Gives the loop, which takes 32 bits of the bitmap a turn, and `lanes` of them a step. */
function scatterLoop(wordSize: number, lanes: number): Code {
  const [bitmap, bitmapEnd, kept, output, bits, pattern] = [0, 1, 2, 3, 4, 5] as const;
  const step = (i: number): Code => [
    ...set(pattern, and(shiftRight(get(bits), i * lanes), constant(2 ** lanes - 1))),
    ...store128(get(output), swizzle(load128(get(kept)), load128(shiftLeft(get(pattern), 4)))),
    ...set(kept, add(get(kept), shiftLeft(countOnes(get(pattern)), 31 - Math.clz32(wordSize)))),
    ...set(output, add(get(output), constant(lanes * wordSize))),
  ];
  const turn = [
    ...set(bits, load32(get(bitmap))),
    ...Array.from({ length: 32 / lanes }, (_, i) => step(i)).flat(),
    ...set(bitmap, add(get(bitmap), constant(4))),
  ];
  return doWhile(turn, isBelow(get(bitmap), get(bitmapEnd)));
}

/** Gives a module that exports its memory, and `body` as a function of four `i32` with two more locals. */
function moduleOf(body: Code): Uint8Array {
  const i32 = 0x7f;
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = [1, ...sized([1, 0x60, 4, i32, i32, i32, i32, 0])];
  const functions = [3, ...sized([1, 0])];
  const memories = [5, ...sized([1, 0, PAGES])];
  const exported = [7, ...sized([2, ...nameOf("scatter"), 0, 0, ...nameOf("memory"), 2, 0])];
  const code = [10, ...sized([1, ...sized([1, 2, i32, ...body, 0x0b])])];
  return Uint8Array.from([header, types, functions, memories, exported, code].flat());
}

/** For each pattern of bits, says which kept byte goes where. An index past 15 gives a zero. */
function writeShuffles(memory: Uint8Array, wordSize: number, lanes: number): void {
  memory.fill(0xff, 0, BITMAP_AT);
  for (let pattern = 0; pattern < 2 ** lanes; pattern++) {
    for (let byte = 0, next = 0; byte < lanes * wordSize; byte++)
      if ((pattern >>> Math.floor(byte / wordSize)) & 1) memory[16 * pattern + byte] = next++;
  }
}

function loadKernel(wordSize: number): Kernel | undefined {
  const lanes = Math.min(8, 16 / wordSize);
  try {
    const module = new WebAssembly.Module(moduleOf(scatterLoop(wordSize, lanes)));
    const { exports } = new WebAssembly.Instance(module);
    const memory = new Uint8Array(exports.memory.buffer);
    writeShuffles(memory, wordSize, lanes);
    return { memory, scatter: exports.scatter };
  } catch {
    return undefined;
  }
}

const kernelsByWordSize = /* @__PURE__ */ new Map<number, Kernel | undefined>();

/**
 * Fills `into` with the `kept` words where `bitmap` has a bit, and zeros elsewhere. The caller has checked
 * that each set bit has a word. Gives false, and does nothing, without SIMD or for a block past 1 MiB.
 */
export function scatterWithSimd(
  bitmap: Uint8Array,
  kept: Uint8Array,
  into: Uint8Array,
  wordSize: number,
): boolean {
  if (into.length > LARGEST_BLOCK_BYTES) return false;
  if (!kernelsByWordSize.has(wordSize)) kernelsByWordSize.set(wordSize, loadKernel(wordSize));
  const kernel = kernelsByWordSize.get(wordSize);
  if (!kernel) return false;
  kernel.memory.set(bitmap, BITMAP_AT);
  kernel.memory.set(kept, KEPT_AT);
  kernel.scatter(BITMAP_AT, BITMAP_AT + bitmap.length, KEPT_AT, OUTPUT_AT);
  into.set(kernel.memory.subarray(OUTPUT_AT, OUTPUT_AT + into.length));
  return true;
}
