export { compile, type CompiledSchema, type CompileResult } from "./build/compile.js";
export type { Diagnostic } from "./diagnostics/reporter.js";
export { SchemaError } from "./diagnostics/schema-error.js";
export type { GenerateOptions, GenerateResult } from "./build/options.js";
export { generate } from "./build/generate.js";
