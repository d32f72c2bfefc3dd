// An editor's side of the protocol, over a spawned `fixrec lsp --stdio`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";

export class Client {
  /** The latest diagnostics, by URI. */
  shown = new Map();
  /** The methods that the server has called. */
  asked = [];
  #version = 0;
  #onPublished = () => {};

  /** `nodeArguments` end with the path of the command line. */
  constructor(nodeArguments, stdio = ["pipe", "pipe", "inherit"]) {
    this.server = spawn(process.execPath, [...nodeArguments, "lsp", "--stdio"], { stdio });
    this.connection = createProtocolConnection(this.server.stdout, this.server.stdin);
    this.connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) => {
      this.shown.set(uri, diagnostics);
      this.#onPublished(uri, diagnostics);
    });
    for (const method of ["client/registerCapability", "workspace/inlayHint/refresh"])
      this.connection.onRequest(method, () => void this.asked.push(method));
    this.connection.listen();
  }

  async initialize(capabilities = {}) {
    await this.connection.sendRequest("initialize", {
      processId: null,
      rootUri: null,
      capabilities,
    });
    await this.connection.sendNotification("initialized", {});
  }

  /** Gives the next diagnostics of `uri`. */
  async notify(method, parameters, uri) {
    const published = new Promise((resolve) => {
      this.#onPublished = (target, diagnostics) => target === uri && resolve(diagnostics);
    });
    await this.connection.sendNotification(method, parameters);
    return published;
  }

  open(uri, text) {
    const textDocument = { uri, text, languageId: "fixrec", version: ++this.#version };
    return this.notify("textDocument/didOpen", { textDocument }, uri);
  }

  /** Without a range, the text replaces the whole document. */
  edit(uri, text, range) {
    const textDocument = { uri, version: ++this.#version };
    const contentChanges = [{ text, range }];
    return this.notify("textDocument/didChange", { textDocument, contentChanges }, uri);
  }

  close(uri) {
    return this.notify("textDocument/didClose", { textDocument: { uri } }, uri);
  }

  ask(method, uri, parameters) {
    const textDocument = { uri };
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument, ...parameters });
  }

  /** Gives the server's exit status. */
  async shutDown() {
    const exited = once(this.server, "exit");
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    const [status] = await exited;
    this.connection.dispose();
    return status;
  }
}
