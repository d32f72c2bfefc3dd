import type { FunctionDeclarationStructure, VariableStatementStructure } from "ts-morph";
import type { NamedShape } from "../../../runtime/layout/shape.js";
import type { Alias, Notes, SchemaModule } from "../../layout/notes.js";
import type { EmitOptions } from "../back-end.js";
import { withoutControls } from "../common/modules.js";
import { Imports, type Use } from "./imports.js";
import { StructureKind, VariableDeclarationKind } from "./ts-morph.js";

/** Where a value stands: for the path in its errors, and for the names of its helper functions. */
export interface Site {
  readonly path: string;
  readonly name: string;
}

/** Where a value's bytes are, as expressions. */
export interface Cursor {
  readonly view: string;
  readonly base: string;
  readonly offset: number;
}

export const START: Cursor = { view: "view", base: "at", offset: 0 };

export function at({ base, offset }: Cursor): string {
  return offset === 0 ? base : `${base} + ${offset}`;
}

export function advance(cursor: Cursor, bytes: number): Cursor {
  return { ...cursor, offset: cursor.offset + bytes };
}

export const quote = (text: string): string => JSON.stringify(text);

export type Parameter = readonly [name: string, type: string, initializer?: string];

export const VIEW_AND_AT: readonly Parameter[] = [
  ["view", "DataView"],
  ["at", "number"],
];

/** Marks a parameter as unused, which a project may otherwise forbid. */
export const unused = ([name, type]: Parameter): Parameter => [`_${name}`, type];

/** The name of the tail in generated code. No name in a schema has a `$`. */
export const TAIL = "tail$";

/** Gives the parameter, and the last argument, of a function for a type that may hold a pointer. */
export const tailParameter = (hasTail: boolean): Parameter[] => (hasTail ? [[TAIL, "$.Tail"]] : []);
export const tailArgument = (hasTail: boolean): string => (hasTail ? `, ${TAIL}` : "");

export function functionOf(
  name: string,
  parameters: readonly Parameter[],
  returnType: string,
  statements: readonly string[],
): FunctionDeclarationStructure {
  return {
    kind: StructureKind.Function,
    name,
    parameters: parametersOf(parameters),
    returnType,
    statements: statements.filter(Boolean),
  };
}

export function constantOf(
  name: string,
  initializer: string,
  typing: { type?: string } = {},
): VariableStatementStructure {
  return {
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    declarations: [{ name, initializer, ...typing }],
  };
}

export function parametersOf(
  parameters: readonly Parameter[],
): { name: string; type: string; initializer?: string }[] {
  return parameters.map(([name, type, initializer]) => ({
    name,
    type,
    ...(initializer && { initializer }),
  }));
}

type Helper = FunctionDeclarationStructure | VariableStatementStructure;

/** What the pieces of one generated module share. */
export class Context {
  readonly module: SchemaModule;
  readonly notes: Notes;
  readonly imports: Imports;
  readonly #typed: boolean;
  readonly #helperNames = new Set<string>();
  #helpers: Helper[] = [];
  #hasRefs = false;

  constructor(module: SchemaModule, options: EmitOptions) {
    this.module = module;
    this.notes = module.notes;
    this.imports = new Imports(module, options);
    this.#typed = options.target === "ts";
  }

  /** For the syntax inside a function's body that JavaScript lacks. */
  ts(code: string): string {
    return this.#typed ? code : "";
  }

  /** The local name of something that was generated for `owner`, here or in another module. */
  refer(owner: NamedShape | Alias, name: string, use: Use): string {
    return this.imports.localName(this.notes.homes.get(owner)!, name, use);
  }

  /** The type of a reference to `name`, which the schema `home` declares. */
  refTo(name: string, home: string): string {
    this.#hasRefs = true;
    return `$.Ref<${this.imports.localName(home, name, "type")}>`;
  }

  /** Whether a type names `$.Ref`, for which even a module of aliases alone imports `$`. */
  get hasRefs(): boolean {
    return this.#hasRefs;
  }

  /** Gives `name`, and builds the function or the constant the first time. */
  helper(name: string, build: (name: string) => Helper): string {
    if (!this.#helperNames.has(name)) {
      this.#helperNames.add(name);
      const built = build(name);
      this.#helpers.push(built);
    }
    return name;
  }

  /** The helpers that were built since the last call. */
  takeHelpers(): Helper[] {
    const helpers = this.#helpers;
    this.#helpers = [];
    return helpers;
  }

  /** To be spread into a structure: the owner's doc comment, then ours. */
  docs(owner: object | undefined, ours?: string): { docs: string[] } {
    const theirs = owner && this.notes.docs.get(owner);
    const text = [theirs && asCommentText(theirs), ours].filter(Boolean).join("\n\n");
    return { docs: text ? [text] : [] };
  }

  /** For a place inside a type, which has no structure of its own. */
  inlineDoc(owner: object): string {
    const [text] = this.docs(owner).docs;
    if (text === undefined) return " ";
    return text.includes("\n")
      ? `\n/**\n${text.replace(/^/gm, " * ")}\n */\n`
      : `\n/** ${text} */\n`;
  }
}

/** A doc comment can neither end its comment nor give orders to TypeScript or a bundler. */
function asCommentText(doc: string): string {
  return withoutControls(doc)
    .replaceAll("*/", "*\\/")
    .replace(/([@#])(?=ts-|jsx|__|internal|\s*source(Mapping)?URL)/gi, "$1\\");
}
