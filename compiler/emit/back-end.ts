import type { Reporter } from "../diagnostics/reporter.js";
import type { SchemaModule } from "../layout/notes.js";

export const TARGETS = ["ts", "js", "c", "python", "java"] as const;
export const IMPORT_EXTENSIONS = ["js", "ts", "none"] as const;

export interface EmitOptions {
  readonly target: (typeof TARGETS)[number];
  /** `fixrec` is for a bundler, whose modules are the schemas themselves. */
  readonly importExtension: (typeof IMPORT_EXTENSIONS)[number] | "fixrec";
  readonly standalone: boolean;
  /** The package whose `/codegen` TypeScript and JavaScript import. Undefined is `fixrec`. */
  readonly runtime?: string | undefined;
  /** For Java. Undefined is the unnamed package. */
  readonly package?: string | undefined;
  /** The absolute folder that holds every schema. Its structure is repeated under `out`. */
  readonly root: string;
  /** Absolute. */
  readonly out: string;
}

export interface OutputFile {
  /** Absolute. */
  readonly path: string;
  readonly text: string;
}

/** A name that the language cannot take goes to `reporter`, and then nothing is written. */
export type BackEnd = (
  modules: readonly SchemaModule[],
  options: EmitOptions,
  reporter: Reporter,
) => OutputFile[] | Promise<OutputFile[]>;
