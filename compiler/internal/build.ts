// What tools/ uses to generate code. A back end is loaded only when it is asked for.
export * from "../build/build.js";
export * from "../build/outputs.js";
