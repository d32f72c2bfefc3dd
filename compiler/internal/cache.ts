// What tools/ uses to answer `generate` from the cache. It loads no parser and no back end.
export * from "../build/cache/results.js";
