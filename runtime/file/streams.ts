/** Reads a stream into `into`. Gives the number of bytes, or undefined once more come than fit. */
export async function readStream(
  stream: ReadableStream<Uint8Array>,
  into: Uint8Array,
): Promise<number | undefined> {
  const reader = stream.getReader();
  let filled = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    if (filled + chunk.value.length > into.length) return discard(reader);
    into.set(chunk.value, filled);
    filled += chunk.value.length;
  }
  return filled;
}

/** Cancels a stream. A failed stream rejects that, which is ignored so as not to hide our error. */
export async function discard(stream: { cancel(): Promise<void> } | null): Promise<undefined> {
  await stream?.cancel().catch(() => undefined);
}

/** Gives the first bytes that come, or none if the stream fails, and lets go of the rest. */
export async function firstChunkOf(stream: ReadableStream<Uint8Array> | null): Promise<Uint8Array> {
  const reader = stream?.getReader() ?? null;
  const chunk = await reader?.read().catch(() => undefined);
  await discard(reader);
  return chunk?.value ?? new Uint8Array();
}
