// A Blob as a source of bytes, with care for two faults of Node.js.
import { FixrecError } from "../errors.js";
import type { ExplainingSource } from "./byte-source.js";
import { discard } from "./streams.js";

/**
 * The part of a Blob that is used, so that the package's types need neither the DOM's nor Node's.
 */
export interface BlobLike {
  readonly size: number;
  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> };
}

interface NodeBufferModule {
  resolveObjectURL?(url: string): BlobLike | undefined;
}

/** Gives Node's module `buffer` without an import, which a bundler would follow. */
function nodeBufferModule(): NodeBufferModule | undefined {
  const host = globalThis as { process?: { getBuiltinModule?(name: string): NodeBufferModule } };
  return host.process?.getBuiltinModule?.("buffer");
}

/** In Node.js, gives the Blob of a `blob:` URL, since `fetch` in version 20 cuts each range short. */
export function blobAt(url: string): BlobLike | undefined {
  return url.startsWith("blob:") ? nodeBufferModule()?.resolveObjectURL?.(url) : undefined;
}

/** Reads a Blob in slices. */
export function blobSource(blob: BlobLike): ExplainingSource {
  return {
    size: blob.size,
    async read(position, length) {
      try {
        return new Uint8Array(await blob.slice(position, position + length).arrayBuffer());
      } catch (cause) {
        // This is how a Blob says that the file behind it has been written to.
        if ((cause as Error | undefined)?.name !== "NotReadableError") throw cause;
        const reason = "the Blob's file changed or became unreadable; make a new Blob of it";
        throw new FixrecError("corrupt", reason, { cause });
      }
    },
    async explainEarlyEnd() {
      if (!(await hasWrappedSize(blob).catch(() => false))) return undefined;
      const reason = `the Blob shows only ${blob.size} bytes of its file, since fs.openAsBlob in this version of Node.js cannot give a file of 4 GiB or more; use RecordFile.open`;
      return new FixrecError("invalid-value", reason, { path: "source" });
    },
  };
}

/** `fs.openAsBlob` keeps 32 bits of a file's size. No slice goes past that, but the stream does. */
async function hasWrappedSize(blob: BlobLike): Promise<boolean> {
  if (!nodeBufferModule() || !(blob instanceof Blob) || blob.size >= 2 ** 32) return false;
  const reader = (blob.stream() as ReadableStream<Uint8Array>).getReader();
  for (let seen = 0; seen <= blob.size;) {
    const chunk = await reader.read();
    if (chunk.done) return false;
    seen += chunk.value.length;
  }
  await discard(reader);
  return true;
}
