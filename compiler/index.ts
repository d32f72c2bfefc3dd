export { compile, type CompiledSchema, type CompileResult } from "./compile.js";
export type { Diagnostic } from "./diagnostics/reporter.js";
export { SchemaError } from "./diagnostics/schema-error.js";
export { generate, type GenerateOptions, type GenerateResult } from "./generate.js";
