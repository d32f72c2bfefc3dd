// A scope tracks one generated module: its names, and the helpers and imports that its code has
// asked for.
import type { Renamed } from "../../../runtime/layout/layout.js";
import type { NamedShape, RootShape } from "../../../runtime/layout/shape.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { type Span, wholeFile } from "../../diagnostics/source.js";
import type { SchemaModule } from "../../layout/notes.js";
import type { Lines } from "../common/code.js";
import { docLines, importsOf, typesInOrder } from "../common/modules.js";
import { type Language, Namespace, safeName } from "../common/names.js";
import { Pairing } from "../common/pairing.js";
import { HELPERS, STANDARD_MODULES, type StandardModule } from "./helpers.js";
import { CONSTANT_NAMES, problemWithName, TYPE_NAMES } from "./names.js";

/** The types that a module imports, and the names that they must keep clear of. */
interface Imports {
  readonly types: ReadonlyMap<string, readonly NamedShape[]>;
  readonly reserved?: readonly string[];
}

export class Scope {
  readonly module: SchemaModule;
  /** The types of other modules, by the path of their schema. */
  readonly importedTypes: Map<string, readonly NamedShape[]>;
  readonly pairing: Pairing;
  readonly #reporter: Reporter;
  readonly #globals: Namespace;
  readonly #typeNames = new Map<NamedShape, string>();
  readonly #declared = new Set<string>();
  readonly #aliases = new Set<string>();
  readonly #helpers = new Set<string>();
  readonly #imports = new Set<StandardModule>();
  readonly #definitions = new Map<object, { name: string; code: Lines }>();
  #ignoresTypes = false;

  constructor(
    module: SchemaModule,
    reporter: Reporter,
    imports: Imports = { types: importsOf(module) },
  ) {
    this.module = module;
    this.importedTypes = new Map(imports.types);
    this.pairing = new Pairing(module);
    for (const name of imports.reserved ?? []) this.#declared.add(name);
    this.#reporter = reporter;
    this.#globals = new Namespace(TYPE_NAMES, reporter);
    for (const shape of typesInOrder(module)) {
      this.#typeNames.set(shape, this.#claim(shape, TYPE_NAMES, this.#globals));
    }
    this.#nameImports();
  }

  typeName(shape: NamedShape): string {
    return this.#typeNames.get(shape) ?? this.#importPrivately(shape);
  }

  importClause(shape: NamedShape): string {
    const [there, here] = [safeName(shape.name, TYPE_NAMES), this.typeName(shape)];
    return there === here ? here : `${there} as ${here}`;
  }

  constantName(constant: Renamed): string {
    return this.#claim(constant, CONSTANT_NAMES, this.#globals);
  }

  /** Claims a name for a class that is generated for a protocol. It gives way to all others. */
  claimFree(wanted: string): string {
    const name = safeName(wanted, TYPE_NAMES);
    if (this.declares(name)) return this.claimFree(`${name}_`);
    this.#declared.add(name);
    return name;
  }

  /** Gives the name of `owner`'s private function, which `print` writes at the first call. */
  define(owner: object, wanted: string, print: (name: string) => Lines): string {
    if (!this.#definitions.has(owner)) {
      const name = this.claimFree(wanted);
      this.#definitions.set(owner, { name, code: print(name) });
    }
    return this.#definitions.get(owner)!.name;
  }

  definitions(): Lines[] {
    return [...this.#definitions.values()].map(({ code }) => code);
  }

  /** Claims the name of the global that holds a type's `struct.Struct`. */
  structName(root: RootShape): string {
    return this.#globals.claim(`_struct_${root.name}`, this.#spanOf(root));
  }

  /** The name of the parameter that holds the tail. It must not hide a type. */
  get tail(): string {
    return this.unusedName("tail");
  }

  /** Chooses the names of one record's fields, or of one enum's members. */
  partNames(parts: readonly Renamed[], language: Language): Map<Renamed, string> {
    const namespace = new Namespace(language, this.#reporter);
    return new Map(parts.map((part) => [part, this.#claim(part, language, namespace)]));
  }

  /** Tells whether the module has a type or a constant of this name. */
  declares(name: string): boolean {
    return this.#declared.has(name);
  }

  /**
   * Returns true the first time, when the alias has yet to be defined. A type checker refuses a
   * second definition.
   */
  addAlias(alias: string): boolean {
    return !this.#aliases.has(alias) && Boolean(this.#aliases.add(alias));
  }

  docOf(owner: object): string[] {
    return docLines(owner, this.module.notes);
  }

  /**
   * Returns a name from the standard library, such as `decimal.Decimal`, and has its module
   * imported.
   */
  standard(module: StandardModule, name: string): string {
    this.#imports.add(module);
    return `${module}.${name}`;
  }

  call(helper: string, ...parameters: (string | number)[]): string {
    this.#need(helper);
    return `${this.unusedName(helper)}(${parameters.join(", ")})`;
  }

  /** Returns the comment that ends a line which is right, but which a type checker may refuse. */
  typeIgnore(): string {
    this.#ignoresTypes = true;
    return "  # type: ignore";
  }

  /**
   * Returns the module's settings for mypy. Whether mypy refuses a line with `typeIgnore` depends
   * on its version, and on how the module is found.
   */
  mypySettings(): Lines {
    return this.#ignoresTypes ? ["# mypy: no-warn-unused-ignores"] : [];
  }

  standardImports(): Lines {
    return STANDARD_MODULES.filter((name) => this.#imports.has(name)).map(
      (name) => `import ${name}`,
    );
  }

  helperCode(): Lines[] {
    const named = (word: string): string => (HELPERS.has(word) ? this.unusedName(word) : word);
    return [...HELPERS].flatMap(([name, code]) =>
      this.#helpers.has(name) ? [[code.replace(/\b_\w+/g, named)]] : [],
    );
  }

  /** Adds `_` to a private name until it hides no type or constant. */
  unusedName(name: string): string {
    return this.declares(name) ? this.unusedName(`${name}_`) : name;
  }

  #need(helper: string): void {
    if (this.#helpers.has(helper)) return;
    this.#helpers.add(helper);
    const code = HELPERS.get(helper)!;
    for (const [name] of code.matchAll(/\b_\w+/g)) if (HELPERS.has(name)) this.#need(name);
    for (const name of STANDARD_MODULES) if (code.includes(`${name}.`)) this.#imports.add(name);
  }

  /** The reader of an imported type's older version also needs the types within that one. */
  #importPrivately(shape: NamedShape): string {
    const home = this.module.notes.homes.get(shape)!;
    const name = this.claimFree(`_type_${shape.name}`);
    this.importedTypes.set(home, [...(this.importedTypes.get(home) ?? []), shape]);
    this.#typeNames.set(shape, name);
    return name;
  }

  /** An alias can bring in a type whose name is taken here. That one gets a number. */
  #nameImports(): void {
    const taken = this.#declared;
    for (const name of this.#typeNames.values()) taken.add(name);
    for (const item of this.module.items) {
      if (item.kind === "constant") taken.add(safeName(item.name, CONSTANT_NAMES));
    }
    for (const shape of [...this.importedTypes.values()].flat()) {
      let name = safeName(shape.name, TYPE_NAMES);
      for (let use = 2; taken.has(name); use++) name = `${shape.name}_${use}`;
      taken.add(name);
      this.#typeNames.set(shape, this.#globals.claim(name, this.#spanOf(shape)));
    }
  }

  #claim(owner: Renamed, language: Language, namespace: Namespace): string {
    const span = this.#spanOf(owner);
    const problem = problemWithName(owner.name);
    if (problem) this.#reporter.report(span, problem);
    return namespace.claim(safeName(owner.name, language), span);
  }

  #spanOf(owner: object): Span {
    return this.module.notes.spans.get(owner) ?? wholeFile(this.module.path);
  }
}
