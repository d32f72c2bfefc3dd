import { defineCommand } from "../command.js";
import { switchOption } from "../options.js";

/** The command `fixrec lsp`. */
export const lspCommand = defineCommand({
  name: "lsp",
  summary: "Run the language server, for an editor",
  examples: [["--stdio", "Talk over standard input and output"]],
  positionals: {},
  options: {
    stdio: switchOption("Use standard input and output, which is also the default"),
    // VS Code's client adds this, and the protocol library reads it itself.
    clientProcessId: { type: "number", hidden: true } as const,
  },

  async run() {
    (await import("../../editor/server.js")).startServer();
    return {};
  },
});
