// Record files are read and written by the package `fixrec_files`, which is the same for every
// schema. A schema's module never imports it: its classes only carry what the package asks for.
import { EXTENDED_TYPES_FLAG, TAILS_FLAG } from "../../../runtime/file/header.js";
import { usesExtendedTypes } from "../../../runtime/layout/extended.js";
import { layoutOf } from "../../../runtime/layout/flatten.js";
import { rootHasTail, type RootShape } from "../../../runtime/layout/shape.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { SchemaModule } from "../../layout/notes.js";
import type { EmitOptions, IsForeign, OutputFile } from "../back-end.js";
import { asAscii, type Lines } from "../common/code.js";
import { readSupport, shouldWriteRecordFile, SUPPORT_BANNER } from "../common/support.js";
import { moduleClaimer, moduleFile, TITLE } from "./names.js";

const PACKAGE = "fixrec_files";
const MODULES = [
  "__init__",
  "_arrays",
  "_disk",
  "_errors",
  "_header",
  "_packed",
  "_reader",
  "_record_file",
  "_storage",
  "_versions",
  "_writer",
];

/** Gives the package's files. Its name gets `_` added while a schema's module has that name. */
export function recordFileSupport(
  modules: readonly SchemaModule[],
  options: EmitOptions,
  reporter: Reporter,
  isForeign: IsForeign,
): OutputFile[] {
  const name = moduleClaimer(modules, options)(PACKAGE);
  const files = MODULES.map((module) => ({
    path: moduleFile([name, module], options),
    text: `# ${SUPPORT_BANNER}\n${readSupport("python", `${PACKAGE}/${module}.py`)}`,
  }));
  const paths = [moduleFile([name], options), ...files.map(({ path }) => path)];
  return shouldWriteRecordFile(modules, reporter, { title: TITLE, paths, isForeign }) ? files : [];
}

/**
 * Gives the class attributes from which a file's header is made. No field can have their names,
 * since those start with `__`. A type with a tail is never written, so it needs no layout.
 */
export function fileAttributes(root: RootShape, { version }: SchemaModule): Lines {
  const hasTail = rootHasTail(root);
  const flags = (usesExtendedTypes([root]) ? EXTENDED_TYPES_FLAG : 0) | (hasTail ? TAILS_FLAG : 0);
  const flagsLine = `__fixrec_flags__ = ${flags}`;
  if (hasTail) return [flagsLine];
  const pieces = asAscii(JSON.stringify(layoutOf(root, version)))
    .match(/.{1,88}/g)!
    .map((piece) => `'${piece.replace(/['\\]/g, "\\$&")}'`);
  return [flagsLine, "__fixrec_layout__ = (", pieces, ")"];
}
