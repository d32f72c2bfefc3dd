// This module prints a layout back as a schema. Aliases, constants and comments are not stored, so
// they are gone.
import {
  innermost,
  isScalar,
  type Key,
  type Layout,
  type NamedShape,
  namesOf,
  partsOf,
  rootOf,
  spell,
  storedNumberOf,
  usedBy,
} from "../../runtime/internal/values.js";
import { generatedNames, SCHEMA_EXTENSION } from "../../compiler/internal/basics.js";
import { declarationText, requiredByteOrders, type FileContext } from "./declaration-text.js";

/** Prints the schema of a layout, in which each type stands before its users. `keys` are its root's. */
export function schemaText(layout: Layout, keys: readonly Key[] = []): string {
  const definitions = [...collect(rootOf(layout), new Set())];
  const keysOf: FileContext["keysOf"] = (one) => (one === definitions.at(-1) ? keys : []);
  const version = layout.version > 0 ? [`version ${layout.version};`] : [];
  return canShareFile(definitions)
    ? fileText(version, definitions, { nameOf: ({ name }) => name, keysOf })
    : separateFiles(version, definitions, keysOf);
}

function collect(definition: NamedShape, found: Set<NamedShape>): Set<NamedShape> {
  if (found.has(definition)) return found;
  for (const used of usedBy(definition)) collect(used, found);
  return found.add(definition);
}

function namesTaken(definition: NamedShape): string[] {
  const { kind, name } = definition;
  const generated = kind === "record" || kind === "union" ? generatedNames(kind, name) : [];
  return [...new Set([...namesOf(definition), ...generated])];
}

/** Lists the numbers that a type is stored as. A declaration named `u128` or `f16` would hide one. */
function numberTypesOf(definition: NamedShape): string[] {
  const scalars = partsOf(definition).map(innermost).filter(isScalar);
  return scalars.flatMap((scalar) => storedNumberOf(scalar) ?? []).map(spell);
}

function canShareFile(definitions: readonly NamedShape[]): boolean {
  const names = [
    ...definitions.flatMap(namesTaken),
    ...new Set(definitions.flatMap(numberTypesOf)),
  ];
  const orders = new Set(definitions.flatMap(requiredByteOrders));
  return new Set(names).size === names.length && orders.size < 2;
}

function fileText(
  head: readonly string[],
  definitions: readonly NamedShape[],
  context: Omit<FileContext, "little">,
): string {
  const [little = true] = definitions.flatMap(requiredByteOrders);
  const preamble = [...head, ...(little ? [] : ["endian big;"])].join("\n");
  const declarations = definitions.map((one) => declarationText(one, { ...context, little }));
  return `${[preamble, ...declarations].filter(Boolean).join("\n\n")}\n`;
}

/** A record's name is part of its fingerprint, so each type keeps it, and is used by an alias. */
function separateFiles(
  version: readonly string[],
  definitions: readonly NamedShape[],
  keysOf: FileContext["keysOf"],
): string {
  const taken = new Set(definitions.flatMap(namesTaken));
  const aliases = new Map<NamedShape, string>();
  for (const definition of definitions) {
    let alias = `${definition.name}_${aliases.size + 1}`;
    while (taken.has(alias)) alias += "_";
    aliases.set(definition, alias);
  }
  const aliasOf = (definition: NamedShape): string => aliases.get(definition)!;
  const fileOf = (definition: NamedShape): string => aliasOf(definition) + SCHEMA_EXTENSION;
  const files = definitions.map((definition) => {
    const isRoot = definition === definitions.at(-1);
    const head = [
      `// File ${fileOf(definition)}`,
      ...(isRoot ? version : []),
      ...usedBy(definition).map((used) => `import { ${aliasOf(used)} } from "./${fileOf(used)}";`),
    ];
    const alias = isRoot ? "" : `\ntype ${aliasOf(definition)} = ${definition.name};\n`;
    return fileText(head, [definition], { nameOf: aliasOf, keysOf }) + alias;
  });
  return ["// These types cannot share one schema file.\n", ...files].join("\n");
}
