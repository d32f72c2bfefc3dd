import { styleText } from "node:util";
import type { Paint } from "../diagnostics/render.js";
import { isSystemError } from "../io/files.js";
import type { Outcome } from "./outcome.js";

export function paintFor(stream: NodeJS.WriteStream): Paint {
  const coloured = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  // Left to itself, styleText would ask standard output whether to colour.
  return (style, text) => (coloured ? styleText(style, text, { validateStream: false }) : text);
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
