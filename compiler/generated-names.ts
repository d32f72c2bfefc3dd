// The names that a declaration gets in TypeScript. The checker uses them to refuse a clash, and the
// emitter to write them. All other generated names contain `$`, which no schema name can.

export const serializeName = (name: string): string => `serialize${name}`;
export const deserializeName = (name: string): string => `deserialize${name}`;
export const intoName = (name: string): string => `deserialize${name}Into`;
export const viewName = (name: string): string => `${name}View`;

export function generatedNames(kind: "record" | "union", name: string): string[] {
  const both = [serializeName(name), deserializeName(name)];
  return kind === "record" ? [...both, intoName(name), viewName(name)] : both;
}

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

const RESERVED = words(`
  abstract any arguments as asserts await bigint boolean break case catch class const continue
  debugger declare default delete do else enum eval export extends false finally for function if
  implements import in infer instanceof interface intrinsic keyof let never new null number object
  package private protected public readonly return static super switch symbol this throw true try
  type typeof undefined unique unknown var void while with yield`);

/** Globals that generated code uses, or that a CommonJS build of it does. */
const GLOBALS = words(`
  Array ArrayBuffer BigInt64Array BigUint64Array DataView Date Float32Array Float64Array Int16Array
  Int32Array Int8Array Object ReturnType Uint16Array Uint32Array Uint8Array exports
  globalThis module require`);

export function whyUnusable(name: string): string | undefined {
  if (name === "__proto__") return "JavaScript gives it a meaning on every object";
  if (RESERVED.has(name)) return "TypeScript reserves it";
  return GLOBALS.has(name) ? "the generated code needs JavaScript's own" : undefined;
}
