import { defineCommand } from "../command.js";

export const lspCommand = defineCommand({
  name: "lsp",
  positionals: "",
  summary: "Run the language server, for an editor",
  examples: [["--stdio", "Talk over standard input and output"]],
  options: (parser) =>
    parser.options({
      stdio: {
        type: "boolean",
        describe: "Use standard input and output, which is also the default",
      },
      // VS Code's client adds this, and the protocol library reads it itself.
      clientProcessId: { type: "number", hidden: true },
    }),

  async run() {
    (await import("../../editor/server.js")).startServer();
    return {};
  },
});
