export { compile, type CompiledSchema, type CompileResult } from "./compile.js";
export type { Diagnostic } from "./diagnostics/reporter.js";
export { SchemaError } from "./diagnostics/schema-error.js";
export type { GenerateOptions, GenerateResult } from "./build.js";
export { generate } from "./generate.js";
