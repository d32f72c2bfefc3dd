// The one place that prints a command's outcome and sets the exit status.
import {
  causeOf,
  type Diagnostic,
  displayPath,
  isSystemError,
  printable,
  renderDiagnostics,
  SchemaError,
} from "../../compiler/internal/basics.js";
import { type Outcome, UsageError } from "./outcome.js";
import { paintFor, printNote, writeOutput } from "./terminal.js";

const BAD_INPUT = 1;
const WRONG_CALL = 2;
const paint = paintFor(process.stderr);

// A failed write reaches its own callback. Without a listener it would also crash the process.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

/** Runs an action and prints its outcome. A wrong call is pointed to the `--help` of `caller`. */
export async function runAndReport(action: () => Promise<Outcome>, caller: string): Promise<void> {
  try {
    const { output, diagnostics = [], notes = [], failed, updates = [] } = await action();
    printDiagnostics(diagnostics);
    if (output !== undefined) await writeOutput(output);
    for (const note of notes) printNote(note);
    if (failed) process.exitCode = BAD_INPUT;
    for await (const update of updates) await runAndReport(update, caller);
  } catch (error) {
    process.exitCode = error instanceof UsageError ? WRONG_CALL : BAD_INPUT;
    if (error instanceof SchemaError) return printDiagnostics(error.diagnostics);
    printLine(`${paint("red", "fixrec:")} ${printable(await explain(error))}`);
    if (error instanceof UsageError) printLine(`See \`${caller} --help\`.`);
  }
}

/** Only a fault of our own is thrown on, to show its stack. */
async function explain(error: unknown): Promise<string> {
  // These bring most of the runtime with them, which a run that succeeds may not need.
  const { isFixrecError } = await import("../../runtime/internal/values.js");
  const { InputError } = await import("../data/input-error.js");
  if (error instanceof UsageError || error instanceof InputError || isFixrecError(error)) {
    return error.message;
  }
  if (!isSystemError(error)) throw error;
  const subject = error.path ? displayPath(error.path) : `cannot ${error.syscall}`;
  return `${subject}: ${causeOf(error)} (${error.code})`;
}

function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) printLine(renderDiagnostics(diagnostics, paint));
}

function printLine(line: string): void {
  process.stderr.write(`${line}\n`);
}
