import { finished } from "node:stream";
import {
  type Connection,
  createConnection,
  DidChangeWatchedFilesNotification,
  StreamMessageReader,
  StreamMessageWriter,
  type TextDocumentPositionParams,
  TextDocuments,
  TextDocumentSyncKind,
  type TextEdit,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { formatSchema, type Scope } from "../../compiler/internal/analysis.js";
import { Reporter, Source } from "../../compiler/internal/basics.js";
import { completionsAt } from "./completion.js";
import { Lifecycle } from "./lifecycle.js";
import { definitionAt, hoverAt, inlayHints } from "./navigation.js";
import { offsetAt, rangeOf } from "./ranges.js";
import { Workspace } from "./workspace.js";

export function startServer(): void {
  const lifecycle = new Lifecycle();
  const writer = new StreamMessageWriter(process.stdout);
  const connection = createConnection(new StreamMessageReader(process.stdin), writer, {
    messageStrategy: lifecycle.gate(writer),
  });
  // An editor that has gone sends no `exit`.
  finished(process.stdin, () => process.exit(lifecycle.phase === "shut down" ? 0 : 1));
  const workspace = new Workspace();
  let canWatch = false;
  let canRefreshHints = false;
  const publishSoon = publisher(connection, workspace, lifecycle, () => {
    // An edit in one file can move the fields of another, which the editor would not ask about.
    if (canRefreshHints && workspace.analysis.scopes.length > 1)
      connection.languages.inlayHint.refresh().catch(() => {});
  });

  connection.onInitialize(({ capabilities }) => {
    canWatch = capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration === true;
    canRefreshHints = capabilities.workspace?.inlayHint?.refreshSupport === true;
    lifecycle.phase = "serving";
    return {
      serverInfo: { name: "fixrec" },
      capabilities: {
        textDocumentSync: TextDocumentSyncKind.Incremental,
        definitionProvider: true,
        hoverProvider: true,
        inlayHintProvider: true,
        documentFormattingProvider: true,
        completionProvider: { triggerCharacters: ["@"] },
      },
    };
  });
  connection.onInitialized(() => {
    const watchers = [{ globPattern: "**/*.{fixrec,FIXREC,fixrec.lock,FIXREC.lock}" }];
    // In an editor that cannot watch files, a change on the disk shows at the next edit.
    if (canWatch)
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers })
        .catch(() => {});
  });
  connection.onShutdown(() => {
    lifecycle.phase = "shut down";
  });
  connection.onDidChangeWatchedFiles(() => {
    workspace.invalidate();
    publishSoon();
  });

  const documents = new TextDocuments(TextDocument);
  documents.onDidChangeContent(({ document }) => {
    workspace.set(document.uri, document.getText());
    publishSoon();
  });
  documents.onDidClose(({ document }) => {
    workspace.close(document.uri);
    publishSoon();
  });
  documents.listen(connection);
  answerRequests(connection, workspace);
  connection.onDocumentFormatting(({ textDocument }) =>
    formatting(documents.get(textDocument.uri)),
  );
  connection.listen();
}

/** Edits that are already waiting share one compilation. */
function publisher(
  connection: Connection,
  workspace: Workspace,
  lifecycle: Lifecycle,
  afterwards: () => void,
): () => void {
  let shown: string[] = [];
  let timer: NodeJS.Timeout | undefined;
  function publish(): void {
    if (lifecycle.phase !== "serving") return;
    const byUri = workspace.diagnostics();
    for (const uri of new Set([...byUri.keys(), ...shown]))
      void connection.sendDiagnostics({ uri, diagnostics: byUri.get(uri) ?? [] });
    shown = [...byUri.keys()];
    afterwards();
  }
  return () => {
    clearTimeout(timer);
    timer = setTimeout(publish, 2);
  };
}

function answerRequests(connection: Connection, workspace: Workspace): void {
  const atCursor =
    <T>(answer: (scope: Scope, offset: number) => T | undefined) =>
    ({ textDocument, position }: TextDocumentPositionParams): T | null => {
      const scope = workspace.scopeOf(textDocument.uri);
      return (scope && answer(scope, offsetAt(scope.file.source, position))) ?? null;
    };
  connection.onHover(atCursor(hoverAt));
  connection.onCompletion(atCursor((scope, offset) => completionsAt(scope, workspace, offset)));
  connection.onDefinition(
    atCursor((scope, offset) => {
      const found = definitionAt(scope, offset);
      return found && { uri: workspace.uriOf(found.path), range: rangeOf(found.span) };
    }),
  );
  connection.languages.inlayHint.on(({ textDocument, range }) => {
    const scope = workspace.scopeOf(textDocument.uri);
    return scope ? inlayHints(scope, range) : null;
  });
}

function formatting(document: TextDocument | undefined): TextEdit[] {
  if (!document) return [];
  const source = new Source(document.uri, document.getText());
  const formatted = formatSchema(source, new Reporter());
  if (formatted === undefined || formatted === source.text) return [];
  const lineEnd = /\r\n?|\n/.exec(document.getText())?.[0] ?? "\n";
  const range = rangeOf({ source, start: 0, end: source.text.length });
  return [{ range, newText: formatted.replaceAll("\n", lineEnd) }];
}
