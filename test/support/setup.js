// Runs before each test file. Files share a process, so that the build and its libraries are loaded
// once, and this undoes what a file may leave behind.
import { afterAll, vi } from "vitest";
import { IndexWriter } from "../../dist/runtime/node/index-writer.js";

// Each file gets new copies of the tests' own modules.
vi.resetModules();

const { memoryBytes } = IndexWriter;
const { emitWarning } = process;

afterAll(() => {
  vi.restoreAllMocks().unstubAllGlobals().unstubAllEnvs().useRealTimers();
  IndexWriter.memoryBytes = memoryBytes;
  process.emitWarning = emitWarning;
});
