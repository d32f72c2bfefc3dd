// The C back end writes one header for each schema, in the common subset of C11 and C++.
import { createHash } from "node:crypto";
import type { RootShape } from "../../../runtime/layout/shape.js";
import { problems } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { wholeFile } from "../../diagnostics/source.js";
import type { SchemaModule } from "../../layout/notes.js";
import { schemaStem } from "../../source/schema-path.js";
import type { BackEnd, EmitOptions, OutputFile } from "../back-end.js";
import { type Lines, printLines, spaced } from "../common/code.js";
import {
  docLines,
  factsOf,
  findImportCycle,
  importClosures,
  importsOf,
  typesInOrder,
} from "../common/modules.js";
import { safeName } from "../common/names.js";
import { banner, outputStem, relativeName, sourceName } from "../paths.js";
import { functionsOf } from "./functions.js";
import { helpersFor } from "./helpers.js";
import {
  C,
  checkNames,
  freeNamer,
  prefixedName,
  versionNamer,
  type VersionNames,
} from "./names.js";
import { declareProtocolConstant, type ProtocolConstant, protocolConstants } from "./protocols.js";
import { shieldFromMacros } from "./system-macros.js";
import { listDefinitions } from "./tail-lists.js";
import { comment, constantDeclaration, enumDeclaration, structDeclaration } from "./types.js";
import { versionFunctions } from "./versions.js";

const INDENT = "    ";
const STANDARD_HEADERS = ["stdbool.h", "stddef.h", "stdint.h", "string.h"];

export const emitC: BackEnd = (modules, options, reporter) => {
  const cycle = findImportCycle(modules);
  if (cycle) {
    reporter.report(wholeFile(cycle.path), problems.importCycleIn(C.title));
    return [];
  }
  for (const unit of translationUnits(modules)) checkNames(unit, reporter);
  const claim = freeNamer(modules);
  const protocols = protocolConstants(modules, claim);
  const versionNames = versionNamer(claim);
  return modules.map((module) =>
    header(module, protocols.get(module)!, versionNames, options, reporter),
  );
};

/**
 * Lists, for each header that no other includes, the schemas that it brings in, with its own last.
 */
function translationUnits(modules: readonly SchemaModule[]): SchemaModule[][] {
  const closures = importClosures(modules);
  const included = new Set([...closures.values()].flatMap((paths) => [...paths]));
  return modules
    .filter(({ path }) => !included.has(path))
    .map((top) => [...modules.filter(({ path }) => closures.get(top.path)!.has(path)), top]);
}

function header(
  module: SchemaModule,
  protocols: readonly ProtocolConstant[][],
  versionNames: VersionNames,
  options: EmitOptions,
  reporter: Reporter,
): OutputFile {
  const { notes } = module;
  const source = sourceName(module.path, options);
  const types = typesInOrder(module).map((shape) =>
    shape.kind === "enum" ? enumDeclaration(shape, notes) : codec(shape, module),
  );
  const protocolLines = protocols.map((group) =>
    group.flatMap((item) => [...comment(item.doc), declareProtocolConstant(item.name, item)]),
  );
  const versions = versionFunctions(module, versionNames);
  const body = printLines(
    spaced([constants(module, reporter), ...types, ...versions, ...protocolLines]),
    INDENT,
  );
  // The digest tells apart schemas of one name from different projects.
  const digest = createHash("sha256").update(source).update(body).digest("hex").slice(0, 12);
  const stem = schemaStem(source).replace(/[^A-Za-z0-9]+/g, "_");
  const guard = `FIXREC_${stem}_${digest}_H`.toUpperCase();
  const lines = spaced([
    [`// ${banner(source)}`, `#ifndef ${guard}`, `#define ${guard}`],
    STANDARD_HEADERS.map((name) => `#include <${name}>`),
    includes(module, options, reporter),
    ...helpersFor(body),
    [...shieldFromMacros(module, protocols.flat(), body), "#endif"],
  ]);
  return { path: headerPath(module.path, options), text: printLines(lines, INDENT) };
}

function headerPath(schemaPath: string, options: EmitOptions): string {
  return `${outputStem(schemaPath, options)}.h`;
}

function includes(module: SchemaModule, options: EmitOptions, reporter: Reporter): Lines {
  return [...importsOf(module).keys()].map((path) => {
    const name = relativeName(headerPath(module.path, options), headerPath(path, options));
    // An #include has no escapes.
    if (/["\\\p{Cc}\p{Bidi_Control}]|\?\?/u.test(name)) {
      const what = `the file name ${JSON.stringify(name)} in an #include`;
      reporter.report(wholeFile(path), problems.unusableIn(C.title, what, "Rename the schema."));
    }
    return `#include "${name}"`;
  });
}

function constants({ items, notes, path }: SchemaModule, reporter: Reporter): Lines {
  return items.flatMap((item) => {
    if (item.kind !== "constant") return [];
    const declaration = constantDeclaration(safeName(item.name, C), item.value);
    if (!declaration) {
      const what = `the constant \`${item.name}\``;
      const problem = problems.unusableIn(C.title, what, "Its integers have at most 128 bits.");
      reporter.report(notes.spans.get(item) ?? wholeFile(path), problem);
    }
    return [...comment(docLines(item, notes)), declaration];
  });
}

function codec(root: RootShape, module: SchemaModule): Lines {
  const { size, version, fingerprint } = factsOf(root, module);
  return spaced([
    ...listDefinitions(root),
    structDeclaration(root, module.notes),
    [
      `#define ${prefixedName(root, "SIZE")} ${size}`,
      `#define ${prefixedName(root, "VERSION")} ${version}`,
      `#define ${prefixedName(root, "FINGERPRINT")} "${fingerprint}"`,
    ],
    ...functionsOf(root),
  ]);
}
