import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    exclude: ["test/bench/**"],
    reporters: ["dot"],
    maxWorkers: "100%",
    isolate: false,
    setupFiles: ["test/support/setup.js"],
    execArgv: ["--max-semi-space-size=64"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Node.js loads the build and generated code itself, as it does for a user.
    server: { deps: { external: [/command-thread/, /\/dist\//, /\/\.scratch\//, /\/generated\//, /\/fixtures\//] } },
  },
});
