// One TypeScript module as JavaScript and as a declaration file. Working on structures is several
// times faster than transpiling, and keeps the blank lines.
import type { ClassDeclarationStructure, StatementStructures } from "ts-morph";
import { StructureKind } from "./ts-morph.js";

/** The kind of file that a module is printed as, which is also its extension. */
export type Dialect = "ts" | "js" | "d.ts";

type Members = Record<string, unknown>;

const TYPE_ONLY = ["type", "returnType", "typeParameters", "overloads", "isReadonly"];
const NESTED = [
  "parameters",
  "declarations",
  "properties",
  "ctors",
  "getAccessors",
  "setAccessors",
  "methods",
];

/** Applies `change` to a structure and to every structure inside it. */
function mapStructure<T extends object>(structure: T, change: (members: Members) => Members): T {
  const members = change({ ...structure } as Members);
  for (const key of NESTED) {
    const nested = members[key] as object[] | undefined;
    if (nested) members[key] = nested.map((inner) => mapStructure(inner, change));
  }
  return members as T;
}

function isTypeOnly({ kind }: StatementStructures): boolean {
  return kind === StructureKind.Interface || kind === StructureKind.TypeAlias;
}

/** The statements without their types, for a `.js` file. */
export function asJavaScript(statements: readonly StatementStructures[]): StatementStructures[] {
  return statements
    .filter((statement) => !isTypeOnly(statement))
    .map((statement) =>
      mapStructure(statement, (members) => {
        for (const key of TYPE_ONLY) delete members[key];
        return members;
      }),
    );
}

/** The public statements without their bodies, for a `.d.ts` file. */
export function asDeclarations(statements: readonly StatementStructures[]): StatementStructures[] {
  return statements.flatMap((statement): StatementStructures | StatementStructures[] => {
    if (isTypeOnly(statement)) return statement;
    if (statement.kind === StructureKind.Class) return declared(withoutPrivates(statement));
    if (statement.kind === StructureKind.VariableStatement)
      return statement.isExported ? declared(statement) : [];
    if (statement.kind !== StructureKind.Function || statement.name?.includes("$")) return [];
    const { overloads, ...signature } = statement;
    return (overloads ?? [{}]).map((overload) =>
      declared({ ...signature, ...overload, kind: StructureKind.Function }),
    );
  });
}

function withoutPrivates(structure: ClassDeclarationStructure): ClassDeclarationStructure {
  return { ...structure, properties: [{ name: "#private" }] };
}

function declared<T extends StatementStructures>(statement: T): T {
  const signatures = mapStructure(statement, (members) => {
    delete members.statements;
    // A constant without a type is declared by its value. A parameter with a value is optional.
    if (members.initializer === undefined || members.type === undefined) return members;
    delete members.initializer;
    return statement.kind === StructureKind.VariableStatement
      ? members
      : { ...members, hasQuestionToken: true };
  });
  return { ...signatures, hasDeclareKeyword: true };
}
