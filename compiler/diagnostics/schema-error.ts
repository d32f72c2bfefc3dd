import { renderDiagnostics } from "./render.js";
import type { Diagnostic } from "./reporter.js";

/** Schemas have mistakes. The message shows them as the command line does. */
export class SchemaError extends Error {
  /** Always "SchemaError". */
  override readonly name = "SchemaError";
  /** Every error and warning of the run, as data. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(renderDiagnostics(diagnostics));
    this.diagnostics = diagnostics;
  }
}
