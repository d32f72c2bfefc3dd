// What tools/ uses of the compiler on every run: paths, text and diagnostics. It loads no parser.
export * from "../build/options.js";
export * from "../diagnostics/catalogue.js";
export * from "../diagnostics/render.js";
export * from "../diagnostics/reporter.js";
export * from "../diagnostics/schema-error.js";
export * from "../diagnostics/source.js";
export * from "../diagnostics/suggest.js";
export * from "../emit/back-end.js";
export * from "../generated-names.js";
export * from "../source/encoding.js";
export * from "../source/files.js";
export * from "../source/find.js";
export * from "../source/schema-path.js";
export * from "../layout/alignment.js";
