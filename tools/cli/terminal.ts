import { styleText } from "node:util";
import { isSystemError, type Paint, printable } from "../../compiler/internal/basics.js";
import type { Outcome } from "./outcome.js";

/** A function that colours text for a stream, if that is a terminal which wants colour. */
export function paintFor(stream: NodeJS.WriteStream): Paint {
  const coloured = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  // Left to itself, styleText would ask standard output whether to colour.
  return (style, text) => (coloured ? styleText(style, text, { validateStream: false }) : text);
}

/** Prints a line to standard error. A command that never ends cannot keep it for its outcome. */
export function printNote(note: string): void {
  process.stderr.write(`${printable(note)}\n`);
}

/** Asks a question of yes or no. Where no person can answer, as in a script, it gives true. */
export async function confirmAtTerminal(question: string): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return true;
  const { createInterface } = await import("node:readline");
  process.stderr.write(`${printable(question)} [y/N] `);
  // The terminal edits the line itself, and Ctrl-C stays a signal.
  const lines = createInterface({ input: process.stdin, terminal: false });
  try {
    for await (const answer of lines) return /^\s*y(es)?\s*$/i.test(answer);
    return false;
  } finally {
    lines.close();
  }
}

/** Waits for each chunk to be taken, and stops quietly if the reader has gone, as `head` does. */
export async function writeOutput(output: NonNullable<Outcome["output"]>): Promise<void> {
  for await (const chunk of typeof output === "string" ? [output] : output) {
    const error = await new Promise<Error | null | undefined>((done) =>
      process.stdout.write(chunk, done),
    );
    if (isSystemError(error) && error.code === "EPIPE") return;
    if (error) throw error;
  }
}
