// Loaded into the measured process, which then answers each message with the bytes that it keeps.
process.on("message", () => {
  globalThis.gc();
  process.send(process.memoryUsage().heapUsed);
});
