// ts-morph is CommonJS. An `import` would first scan all of its text for names, for 0.1 s.
import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";

/** The parts of ts-morph that the back end uses at run time. */
export const { printStructure, StructureKind, VariableDeclarationKind } = createRequire(
  import.meta.url,
)("ts-morph") as typeof TsMorph;
