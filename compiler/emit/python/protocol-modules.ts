// A schema's protocols go in a module beside its own. So the schema's module still stands alone,
// and what a protocol uses cannot close a cycle of imports.
import type { UnionShape } from "../../../runtime/layout/shape.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { SchemaModule } from "../../layout/notes.js";
import type { EmitOptions, IsForeign, OutputFile } from "../back-end.js";
import { printLines, spaced } from "../common/code.js";
import { typesByHome } from "../common/modules.js";
import { generateOrLeaveOut, protocolsOf } from "../common/protocols.js";
import { readSupport, SUPPORT_BANNER } from "../common/support.js";
import { banner, sourceName } from "../paths.js";
import { generatedImports } from "./imports.js";
import { moduleClaimer, moduleFile, modulePath, problemWithName, TITLE } from "./names.js";
import { protocolCode, RESERVED_BESIDE_PROTOCOLS } from "./protocols.js";
import { Scope } from "./scope.js";
import { wrap } from "./syntax.js";

const SUPPORT = "fixrec_peer";

/** Gives a module for each schema that has protocols, and the support module that they share. */
export function protocolFiles(
  modules: readonly SchemaModule[],
  options: EmitOptions,
  reporter: Reporter,
  isForeign: IsForeign,
): OutputFile[] {
  const claimModule = moduleClaimer(modules, options);
  const support = claimModule(SUPPORT);
  const supportFile = moduleFile([support], options);
  const files = modules.flatMap((module) => {
    if (protocolsOf(module).length === 0) return [];
    const name = claimModule(`${modulePath(module.path, options).join(".")}_protocols`);
    const file = moduleFile(name.split("."), options);
    const protocols = protocolsOf(module).flatMap(
      (protocol) =>
        generateOrLeaveOut(protocol, module, reporter, {
          title: TITLE,
          files: { paths: [file, supportFile], isForeign },
          generate: (trial) => checked(protocol, module, trial),
        }) ?? [],
    );
    if (protocols.length === 0) return [];
    const scope = new Scope({ ...module, items: [] }, reporter, {
      types: typesByHome(protocols, module.notes),
      reserved: RESERVED_BESIDE_PROTOCOLS,
    });
    return { path: file, text: moduleText(protocols, support, scope, options) };
  });
  if (files.length === 0) return [];
  const text = `# ${SUPPORT_BANNER}\n${readSupport("python", `${SUPPORT}.py`)}`;
  return [...files, { path: supportFile, text }];
}

function checked(protocol: UnionShape, { notes }: SchemaModule, reporter: Reporter): UnionShape {
  const problem = problemWithName(protocol.name);
  if (problem) reporter.report(notes.spans.get(protocol)!, problem);
  return protocol;
}

function moduleText(
  protocols: readonly UnionShape[],
  support: string,
  scope: Scope,
  options: EmitOptions,
): string {
  const { exported, needed, blocks } = protocolCode(protocols, scope);
  const imports = generatedImports(scope, options, [support, needed]);
  const head = spaced([
    [`# ${banner(sourceName(scope.module.path, options))}`, ...scope.mypySettings()],
    scope.standardImports(),
    imports,
    wrap(`__all__ = [${exported.map((name) => `"${name}"`).join(", ")}]`, 0),
  ]);
  return printLines(spaced([head, ...blocks, ...scope.helperCode()], 2), "    ");
}
