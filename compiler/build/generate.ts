import { planBuild, writeBuild, type GenerateResult } from "./build.js";
import type { GenerateOptions } from "./options.js";
import { SchemaError } from "../diagnostics/schema-error.js";

/** Writes code for schema files, or folders of them. At a `SchemaError` nothing has been written. */
export async function generate(
  inputs: string | readonly string[],
  options: GenerateOptions,
): Promise<GenerateResult> {
  const build = await planBuild([inputs].flat(), options);
  if (build.reporter.hasFailed(options.strict)) throw new SchemaError(build.reporter.diagnostics());
  return writeBuild(build, options);
}
