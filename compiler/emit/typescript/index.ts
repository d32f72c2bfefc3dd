import path from "node:path";
import type { StatementStructures } from "ts-morph";
import { type ModuleItem, namedShapes, type SchemaModule } from "../../layout/notes.js";
import type { EmitOptions, OutputFile } from "../back-end.js";
import { banner, outputStem, sourceName } from "../paths.js";
import { codecStatements } from "./codecs.js";
import { constantOf, Context } from "./context.js";
import { asDeclarations, asJavaScript, type Dialect } from "./dialects.js";
import { enumStatements } from "./enum.js";
import { format, print } from "./print.js";
import { recordStatements } from "./record.js";
import { STANDALONE_STEM, standalonePrimitives } from "./standalone.js";
import { StructureKind } from "./ts-morph.js";
import { typeOf } from "./types.js";
import { unionStatements } from "./union.js";

const CONVERSIONS = {
  ts: (all: StatementStructures[]) => all,
  js: asJavaScript,
  "d.ts": asDeclarations,
};

/** The back end for the targets `ts` and `js`. */
export async function emitTypeScript(
  modules: readonly SchemaModule[],
  options: EmitOptions,
): Promise<OutputFile[]> {
  const dialects: Dialect[] = options.target === "js" ? ["js", "d.ts"] : ["ts"];
  const files: OutputFile[] = [];
  for (const module of modules) files.push(...(await emitModule(module, dialects, options)));
  for (const dialect of options.standalone ? dialects : []) {
    const text = `// ${banner("its own primitives")}\n\n${standalonePrimitives(dialect)}`;
    const name = `${STANDALONE_STEM}.${dialect}`;
    files.push({ path: path.join(options.out, name), text: await format(text, name) });
  }
  return files;
}

/** Generates one schema's module, as one file for each dialect. */
export async function emitModule(
  module: SchemaModule,
  dialects: Dialect[],
  options: EmitOptions,
): Promise<OutputFile[]> {
  const context = new Context(module, options);
  const shapes = namedShapes(module.items);
  const statements = [
    ...module.items.flatMap((item) => [...itemStatements(item, context), ...context.takeHelpers()]),
    ...codecStatements(
      shapes.filter((shape) => shape.kind !== "enum"),
      context,
    ),
  ];
  const files: OutputFile[] = [];
  for (const dialect of dialects) {
    const converted = CONVERSIONS[dialect](statements);
    const head = [
      `// ${banner(sourceName(module.path, options))}`,
      ...context.imports.statements(
        dialect,
        shapes.length > 0 || (context.hasRefs && dialect !== "js"),
      ),
      ...(converted.length === 0 ? ["export {};"] : []),
    ];
    const text = await print(head, converted, `module.${dialect}`);
    files.push({ path: `${outputStem(module.path, options)}.${dialect}`, text });
  }
  return files;
}

function itemStatements(item: ModuleItem, context: Context): StatementStructures[] {
  if (item.kind === "constant") {
    const literal = `${item.value}${Number.isSafeInteger(Number(item.value)) ? "" : "n"}`;
    return [{ ...constantOf(item.name, literal), isExported: true, ...context.docs(item) }];
  }
  if (item.kind === "alias") {
    const { alias, shape } = item;
    const type = alias.custom
      ? `ReturnType<typeof ${context.imports.customModule(alias)}.fromWire>`
      : typeOf(shape, context);
    return [
      {
        kind: StructureKind.TypeAlias,
        name: alias.name,
        isExported: true,
        type,
        ...context.docs(alias),
      },
    ];
  }
  const { shape } = item;
  if (shape.kind === "enum") return enumStatements(shape, context);
  if (shape.kind === "record") return recordStatements(shape, context);
  return unionStatements(shape, context);
}
