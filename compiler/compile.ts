import type { Layout } from "../runtime/layout/layout.js";
import type { Diagnostic } from "./diagnostics/reporter.js";
import { namedShapes } from "./layout/notes.js";
import { analyse } from "./pipeline.js";

export interface CompiledSchema {
  /** Absolute. */
  readonly path: string;
  readonly version: number;
  /** Of each record, union and protocol that the file declares, by name. */
  readonly layouts: Readonly<Record<string, Layout>>;
}

export interface CompileResult {
  /** False if a diagnostic is an error. Then `schemas` is empty. */
  readonly ok: boolean;
  readonly diagnostics: readonly Diagnostic[];
  /** The inputs first, then what they import. */
  readonly schemas: readonly CompiledSchema[];
}

/** Checks schema files, or folders of them, and gives their layouts. It writes nothing. */
export function compile(inputs: string | readonly string[]): CompileResult {
  const { reporter, modules } = analyse([inputs].flat());
  const ok = reporter.errorCount === 0;
  const schemas = (ok ? modules : []).map(({ path, version, items, table }) => {
    const roots = namedShapes(items).filter((shape) => shape.kind !== "enum");
    const layouts = Object.fromEntries(
      roots.map((root) => [root.name, table.layoutOf(root, version)]),
    );
    return { path, version, layouts };
  });
  return { ok, diagnostics: reporter.diagnostics(), schemas };
}
