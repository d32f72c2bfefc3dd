/** Gives the number of bytes that came, or undefined as soon as there are more than fit. */
export async function readStream(
  stream: ReadableStream<Uint8Array>,
  into: Uint8Array,
): Promise<number | undefined> {
  const reader = stream.getReader();
  let filled = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    if (filled + chunk.value.length > into.length) return reader.cancel().then(() => undefined);
    into.set(chunk.value, filled);
    filled += chunk.value.length;
  }
  return filled;
}
