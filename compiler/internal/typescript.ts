// What the bundlers' plug-ins use to print one module. It loads ts-morph and prettier.
export * from "../emit/typescript/index.js";
