import type { BackEnd, EmitOptions } from "./back-end.js";

/** Each back end is loaded when it is asked for. */
export async function backEndFor(target: EmitOptions["target"]): Promise<BackEnd> {
  switch (target) {
    case "ts":
    case "js":
      return (await import("./typescript/index.js")).emitTypeScript;
    case "c":
      return (await import("./c/index.js")).emitC;
    case "python":
      return (await import("./python/index.js")).emitPython;
    case "java":
      return (await import("./java/index.js")).emitJava;
  }
}
