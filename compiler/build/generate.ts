import { SchemaError } from "../diagnostics/schema-error.js";
import { planBuild, writeBuild } from "./build.js";
import { cachedResult, cacheResult } from "./cache/results.js";
import type { GenerateOptions, GenerateResult } from "./options.js";

/** Writes code for schema files, or folders of them. At a `SchemaError` nothing has been written. */
export async function generate(
  inputs: string | readonly string[],
  options: GenerateOptions,
): Promise<GenerateResult> {
  const paths = [inputs].flat();
  const cached = await cachedResult(paths, options);
  if (cached) return cached;
  const build = await planBuild(paths, options);
  if (build.reporter.hasFailed(options.strict)) throw new SchemaError(build.reporter.diagnostics());
  const result = writeBuild(build, options);
  cacheResult(paths, options, build, result);
  return result;
}
