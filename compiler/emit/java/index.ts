// The Java back end writes a file for each type and protocol, and for each schema its helpers,
// its constants and the readers of its older versions.
import path from "node:path";
import type { NamedShape } from "../../../runtime/layout/shape.js";
import { problems } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { type Span, wholeFile } from "../../diagnostics/source.js";
import type { SchemaModule } from "../../layout/notes.js";
import { schemaStem } from "../../source/schema-path.js";
import type { EmitOptions, IsForeign, OutputFile } from "../back-end.js";
import { type Lines, spaced } from "../common/code.js";
import { typesInOrder } from "../common/modules.js";
import { Namespace, safeName } from "../common/names.js";
import { generateOrLeaveOut, protocolsOf } from "../common/protocols.js";
import { shouldWriteRecordFile } from "../common/support.js";
import { banner, nameFromOutput, packageFolder, sourceName } from "../paths.js";
import { ClassContext } from "./context.js";
import { enumClass } from "./enum.js";
import { checkLimits } from "./limits.js";
import { className, isPackageName, JAVA, suffixedClassName } from "./names.js";
import { VersionsClass, VersionsNames } from "./older/versions-class.js";
import { ProtocolInterface } from "./protocol.js";
import { recordClass } from "./record.js";
import { FILE_CLASSES, PEER_CLASSES, SupportPackage } from "./support.js";
import { block, integerLiteral, printFile } from "./syntax.js";
import { unionInterface } from "./union.js";
import { WireClass } from "./wire.js";

interface JavaClass {
  readonly name: string;
  readonly lines: Lines;
  readonly imports?: readonly string[];
  /** A class that stands for the whole schema has no span. */
  readonly span?: Span | undefined;
}

export function emitJava(
  modules: readonly SchemaModule[],
  options: EmitOptions,
  reporter: Reporter,
  isForeign: IsForeign,
): OutputFile[] {
  if (options.package !== undefined && !isPackageName(options.package)) {
    const what = `the package name ${JSON.stringify(options.package)}`;
    const hint =
      "Join names with dots, as in `com.example.feed`, without keywords or `java` first.";
    const span = wholeFile(modules[0]?.path ?? options.root);
    reporter.report(span, problems.unusableIn(JAVA.title, what, hint));
    return [];
  }
  const classNames = new Namespace(JAVA, reporter, true);
  const versionsNames = new VersionsNames(modules, (name) => isForeign(classPath(name, options)));
  const types = modules.flatMap((module) =>
    classesOf(module, sourceName(module.path, options), versionsNames, reporter).map(
      ({ name, lines, imports, span }) => ({
        path: classPath(classNames.claim(name, span ?? wholeFile(module.path)), options),
        text: classText(module, options, lines, imports),
      }),
    ),
  );
  const support = new SupportPackage(
    options,
    types.map((file) => path.basename(file.path, ".java")),
  );
  const protocols = modules.flatMap((module) =>
    protocolsOf(module).flatMap((protocol) => {
      const wanted = className(protocol);
      const name = classNames.claimFree(wanted === support.simpleName ? `${wanted}_` : wanted);
      const file = classPath(name, options);
      const names = { name, supportPackage: support.name };
      const code = generateOrLeaveOut(protocol, module, reporter, {
        title: JAVA.title,
        files: { paths: [file, ...PEER_CLASSES.map((peer) => support.pathOf(peer))], isForeign },
        generate: (trial) => new ProtocolInterface(protocol, names, module, trial).generate(),
      });
      return code ? { path: file, text: classText(module, options, code.lines, code.imports) } : [];
    }),
  );
  const hasRecordFile = shouldWriteRecordFile(modules, reporter, {
    title: JAVA.title,
    paths: [...FILE_CLASSES.map((name) => support.pathOf(name)), support.rivalPath],
    isForeign,
  });
  const supportClasses = [
    ...(protocols.length > 0 ? PEER_CLASSES : []),
    ...(hasRecordFile ? FILE_CLASSES : []),
  ];
  return [...types, ...protocols, ...supportClasses.map((name) => support.fileOf(name))];
}

function classPath(name: string, options: EmitOptions): string {
  return path.join(packageFolder(options), `${name}.java`);
}

function classText(
  module: SchemaModule,
  options: EmitOptions,
  lines: Lines,
  supportImports?: readonly string[],
): string {
  const firstLine = banner(nameFromOutput(module.path, options));
  return printFile(firstLine, options.package, lines, supportImports);
}

function classesOf(
  module: SchemaModule,
  source: string,
  versionsNames: VersionsNames,
  reporter: Reporter,
): JavaClass[] {
  const stem = schemaStem(source);
  const wire = new WireClass(suffixedClassName(stem, "Wire"));
  const versions = new VersionsClass(new ClassContext(module, wire, reporter), versionsNames, stem);
  const types = typesInOrder(module).map((shape) => {
    const context = new ClassContext(module, wire, reporter);
    const lines = typeClass(context, shape, versions);
    checkLimits(context, shape);
    return { name: className(shape), lines, span: module.notes.spans.get(shape) };
  });
  return [
    ...(wire.isUsed
      ? [
          {
            name: wire.name,
            lines: wire.lines("What the classes of one schema share."),
            imports: wire.imports,
          },
        ]
      : []),
    ...constantsClass(
      new ClassContext(module, wire, reporter),
      suffixedClassName(stem, "Constants"),
    ),
    ...(versions.name ? [{ name: versions.name, lines: versions.lines() }] : []),
    ...types,
  ];
}

function typeClass(context: ClassContext, shape: NamedShape, versions: VersionsClass): Lines {
  if (shape.kind === "enum") return enumClass(context, shape);
  const addOlder = versions.listOf(shape);
  return shape.kind === "record"
    ? recordClass(context, shape, addOlder)
    : unionInterface(context, shape, addOlder);
}

function constantsClass(context: ClassContext, name: string): JavaClass[] {
  const { module, reporter } = context;
  const names = new Namespace(JAVA, reporter);
  const constants = module.items.flatMap((item) => {
    if (item.kind !== "constant") return [];
    const span = module.notes.spans.get(item) ?? wholeFile(module.path);
    const id = names.claim(safeName(item.name, JAVA), span);
    return [...context.doc(item), `public static final ${constant(id, item.value)};`];
  });
  if (constants.length === 0) return [];
  const members = spaced([constants, [`private ${name}() {}`]]);
  return [{ name, lines: block(`public final class ${name}`, members) }];
}

function constant(name: string, value: bigint): string {
  if (value < -(2n ** 63n) || value >= 2n ** 64n) {
    return `BigInteger ${name} = new BigInteger("${value}")`;
  }
  const literal = integerLiteral(value);
  return `${literal.endsWith("L") ? "long" : "int"} ${name} = ${literal}`;
}
