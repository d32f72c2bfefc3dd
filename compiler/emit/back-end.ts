import type { Reporter } from "../diagnostics/reporter.js";
import type { SchemaModule } from "../layout/notes.js";

/** The languages that `generate` writes. The first is the default. */
export const TARGETS = ["ts", "js", "c", "python", "java"] as const;
/** How generated modules can end their imports of each other. The first is the default. */
export const IMPORT_EXTENSIONS = ["js", "ts", "none"] as const;

/** What a back end needs to know besides the schemas. */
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
  /** The absolute folder to write to. */
  readonly out: string;
}

/** A file that a back end has generated, and that is not yet on the disk. */
export interface OutputFile {
  /** The file's absolute path. */
  readonly path: string;
  readonly text: string;
}

/** Tells whether a path holds a file that is not this run's to replace. */
export type IsForeign = (file: string) => boolean;

/** Generates one language. A name that it cannot take goes to `reporter`, and then nothing is written. */
export type BackEnd = (
  modules: readonly SchemaModule[],
  options: EmitOptions,
  reporter: Reporter,
  isForeign: IsForeign,
) => OutputFile[] | Promise<OutputFile[]>;
