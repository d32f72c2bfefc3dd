import type { Layout } from "../../runtime/layout/layout.js";
import type { Diagnostic } from "../diagnostics/reporter.js";
import { rootShapes } from "../layout/notes.js";
import { analyse } from "../pipeline.js";

/** One checked schema file, with the layouts of its types. */
export interface CompiledSchema {
  /** The schema's absolute path. */
  readonly path: string;
  /** The version that it states, or 0 for a draft. */
  readonly version: number;
  /** Of each record, union and protocol that the file declares, by name. */
  readonly layouts: Readonly<Record<string, Layout>>;
}

/** What `compile` found: the schemas, or the mistakes in them. */
export interface CompileResult {
  /** False if a diagnostic is an error. Then `schemas` is empty. */
  readonly ok: boolean;
  /** Every error and warning, in the order of the files' text. */
  readonly diagnostics: readonly Diagnostic[];
  /** The inputs first, then what they import. */
  readonly schemas: readonly CompiledSchema[];
}

/** Checks schema files, or folders of them, and gives their layouts. It writes nothing. */
export function compile(inputs: string | readonly string[]): CompileResult {
  const { reporter, modules } = analyse([inputs].flat());
  const ok = reporter.errorCount === 0;
  const schemas = (ok ? modules : []).map(({ path, version, items, table }) => {
    const roots = rootShapes(items);
    // Each lists every type that it uses, so making them all at once could take quadratic time.
    const layouts: Record<string, Layout> = {};
    for (const root of roots) {
      let layout: Layout | undefined;
      const get = (): Layout => (layout ??= table.layoutOf(root, version));
      Object.defineProperty(layouts, root.name, { get, enumerable: true });
    }
    return { path, version, layouts };
  });
  return { ok, diagnostics: reporter.diagnostics(), schemas };
}
