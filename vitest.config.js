import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    exclude: ["test/bench/**"],
    reporters: ["dot"],
    maxWorkers: "100%",
    // Loading the compiler's libraries takes longer than most files' tests do.
    isolate: false,
    setupFiles: ["test/support/setup.js"],
    execArgv: ["--max-semi-space-size=64"],
    // No test uses TLS, and each new process would spend most of its start on these certificates.
    env: { NODE_EXTRA_CA_CERTS: "" },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Node.js loads the build and generated code itself, as it does for a user. It loads the
    // command's thread too, which then lasts from one file to the next.
    server: {
      deps: {
        external: [/command-thread/, /\/dist\//, /\/\.scratch\//, /\/generated\//, /\/fixtures\//],
      },
    },
  },
});
