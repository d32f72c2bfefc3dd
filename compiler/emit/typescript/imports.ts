import path from "node:path";
import { generatedNames } from "../../generated-names.js";
import type { Alias, SchemaModule } from "../../layout/notes.js";
import type { EmitOptions } from "../back-end.js";
import { outputStem, relativeName } from "../paths.js";
import type { Dialect } from "./dialects.js";
import { STANDALONE_STEM } from "./standalone.js";

/** A type exists only in TypeScript, an internal function only at run time, a class in both. */
export type Use = "type" | "internal" | "class";
const INTERNAL_VERBS = ["read", "write", "encode", "decode"];

/** Records what a module uses from others, and gives each a name that is free in it. */
export class Imports {
  readonly #schemaPath: string;
  readonly #stem: string;
  readonly #options: EmitOptions;
  readonly #taken = new Set<string>();
  readonly #byHome = new Map<string, Map<string, { local: string; use: Use }>>();
  readonly #customs = new Map<string, string>();

  constructor(module: SchemaModule, options: EmitOptions) {
    this.#schemaPath = module.path;
    this.#stem = outputStem(module.path, options);
    this.#options = options;
    for (const item of module.items) {
      const { name } =
        item.kind === "named" ? item.shape : item.kind === "alias" ? item.alias : item;
      const kind = item.kind === "named" ? item.shape.kind : undefined;
      const derived = kind === "record" || kind === "union" ? generatedNames(kind, name) : [];
      const internal = INTERNAL_VERBS.map((verb) => `${verb}$${name}`);
      for (const taken of [name, ...derived, ...internal]) this.#taken.add(taken);
    }
  }

  /** What this module calls `name`, which the module of the schema `home` exports. */
  localName(home: string, name: string, use: Use): string {
    if (home === this.#schemaPath) return name;
    const names = this.#byHome.get(home) ?? new Map<string, { local: string; use: Use }>();
    this.#byHome.set(home, names);
    if (!names.has(name)) names.set(name, { local: this.#freeName(name), use });
    return names.get(name)!.local;
  }

  /** What this module calls the user's module of a `@custom` type. */
  customModule({ name, custom }: Alias): string {
    if (!this.#customs.has(custom!)) this.#customs.set(custom!, this.#freeName(`custom$${name}`));
    return this.#customs.get(custom!)!;
  }

  /** The import statements for everything that was asked for and exists in `dialect`. */
  statements(dialect: Dialect, usesPrimitives: boolean): string[] {
    const { standalone, out, runtime = "fixrec" } = this.#options;
    const primitives = standalone
      ? this.#generated(path.join(out, STANDALONE_STEM))
      : JSON.stringify(`${runtime}/codegen`);
    const named = [...this.#byHome].flatMap(([home, names]) => {
      const listed = [...names]
        .filter(
          ([, { use }]) =>
            !(dialect === "js" ? use === "type" : dialect === "d.ts" && use === "internal"),
        )
        .map(
          ([name, { local, use }]) =>
            `${use === "type" ? "type " : ""}${name}${local === name ? "" : ` as ${local}`}`,
        );
      const from =
        this.#options.importExtension === "fixrec"
          ? this.#specifier(home)
          : this.#generated(outputStem(home, this.#options));
      return listed.length > 0 ? `import { ${listed.join(", ")} } from ${from};` : [];
    });
    return [
      ...(usesPrimitives ? [`import * as $ from ${primitives};`] : []),
      ...named,
      ...[...this.#customs].map(
        ([file, local]) => `import * as ${local} from ${this.#specifier(file)};`,
      ),
    ];
  }

  #freeName(name: string): string {
    let local = name;
    for (let n = 2; this.#taken.has(local); n++) local = `${name}$${n}`;
    this.#taken.add(local);
    return local;
  }

  #generated(stem: string): string {
    const { importExtension } = this.#options;
    return this.#specifier(importExtension === "none" ? stem : `${stem}.${importExtension}`);
  }

  #specifier(file: string): string {
    const name = relativeName(this.#stem, file);
    // Node.js reads a specifier as a URL, and TypeScript as a path.
    const isUrl = this.#options.target === "js" && this.#options.importExtension !== "fixrec";
    return JSON.stringify(isUrl ? name.replace(/[%#?\\\t\n\r]/g, encodeURIComponent) : name);
  }
}
