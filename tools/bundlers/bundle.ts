// What every bundler's plug-in does with one schema.
import path from "node:path";
import {
  type Diagnostic,
  displayPath,
  type EmitOptions,
  problems,
  SCHEMA_PATH,
  writeAtomically,
} from "../../compiler/internal/basics.js";
import { analyse, isLockStale } from "../../compiler/internal/analysis.js";
import { checkIsOurs, isStale } from "../../compiler/internal/build.js";

/** A schema as a module for a bundler, with its diagnostics and the files to watch. */
export interface BundledSchema {
  /** Undefined after an error. */
  readonly code: string | undefined;
  readonly diagnostics: readonly Diagnostic[];
  readonly dependencies: readonly string[];
}

const typesPathOf = (schema: string): string => schema.replace(SCHEMA_PATH, ".d$&.ts");

/** Generates a schema's JavaScript. With `types`, it also writes the declarations beside the schemas. */
export async function bundleSchema(
  file: string,
  settings: { production: boolean; types: boolean; runtime: string | undefined },
): Promise<BundledSchema> {
  const { reporter, modules, locks, dependencies } = analyse([file]);
  for (const lock of settings.production ? locks.filter(isLockStale) : [])
    reporter.report(lock.span, problems.staleLock(displayPath(lock.path)));
  // Also for a schema that gives only types, which the bundler itself never loads.
  const typed = modules.filter(
    (module) => settings.types && !module.path.split(path.sep).includes("node_modules"),
  );
  for (const module of typed) checkIsOurs(typesPathOf(module.path), reporter);
  const result = { diagnostics: reporter.diagnostics(), dependencies };
  if (reporter.errorCount > 0) return { ...result, code: undefined };

  const { emitModule } = await import("../../compiler/internal/typescript.js");
  const optionsFor = (schema: string): EmitOptions => {
    const folder = path.dirname(schema);
    return {
      target: "js",
      importExtension: "fixrec",
      standalone: false,
      runtime: settings.runtime,
      root: folder,
      out: folder,
    };
  };
  for (const module of typed) {
    const [declarations] = await emitModule(module, ["d.ts"], optionsFor(module.path));
    const types = { path: typesPathOf(module.path), text: declarations!.text };
    if (isStale(types)) writeAtomically(types.path, types.text);
  }
  const [output] = await emitModule(modules[0]!, ["js"], optionsFor(file));
  return { ...result, code: output!.text };
}
