// Changes that were never committed are dropped, which must not happen in silence.

interface Writer {
  readonly isDirty: boolean;
}

const NAME = "FixrecWarning";
const openWriters = /* @__PURE__ */ new Map<Writer, string>();

const messageFor = (path: string): string =>
  `${path}: uncommitted changes were dropped; call commit() or close() to keep them`;

/** Emits a process warning under fixrec's name. */
export function warn(message: string): void {
  process.emitWarning(message, NAME);
}

export function warnOfUncommitted(path: string): void {
  warn(messageFor(path));
}

/** Warns if the program runs to its end while this writer has something to commit. */
export function watchAtExit(writer: Writer, path: string): void {
  if (openWriters.size === 0) process.on("beforeExit", moveExitListenerLast);
  openWriters.set(writer, path);
}

export function stopWatching(writer: Writer): void {
  openWriters.delete(writer);
  if (openWriters.size === 0) process.off("beforeExit", moveExitListenerLast);
}

/** Puts our `exit` listener after the program's own, since those may close the file. */
function moveExitListenerLast(): void {
  process.off("exit", warnAtExit).on("exit", warnAtExit);
}

function warnAtExit(): void {
  for (const [writer, path] of openWriters) {
    // `emitWarning` would wait for a tick that never comes.
    if (writer.isDirty)
      process.emit("warning", Object.assign(new Error(messageFor(path)), { name: NAME }));
  }
}
