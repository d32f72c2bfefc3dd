// One class, `<Schema>Versions`, holds all that reads a schema's older versions: a nested class for
// each reader, and one for each type that lists the readers in its `CODEC`.
import { namedPartsOf, rootHasTail, type RootShape } from "../../../../runtime/layout/shape.js";
import { problems } from "../../../diagnostics/catalogue.js";
import { namedShapes, type SchemaModule } from "../../../layout/notes.js";
import { type Lines, spaced } from "../../common/code.js";
import { typesInOrder } from "../../common/modules.js";
import { Pairing } from "../../common/pairing.js";
import type { OlderVersion } from "../../common/readings.js";
import type { ClassContext } from "../context.js";
import { fitsOneClass, MAX_NESTED_CLASSES, MAX_OLDER_VERSIONS } from "../limits.js";
import { className, JAVA, suffixedClassName, TAIL } from "../names.js";
import { block, integerLiteral, quote } from "../syntax.js";
import { methodOf } from "../values.js";
import { type Printed, ReaderContext } from "./context.js";
import { readerMethod } from "./readers.js";
import { skipMethod } from "./skips.js";

/** The outer and the nested name together make a file's name, which has at most 255 bytes. */
const MAX_NAME_LENGTH = 100;
const CODEC = "$codec";

/** Chooses the names of these classes, which give way to every class and file that is there. */
export class VersionsNames {
  /** In lower case, since a class is a file. */
  readonly #taken: Set<string>;
  readonly #isForeign: (name: string) => boolean;

  constructor(modules: readonly SchemaModule[], isForeign: (name: string) => boolean) {
    const shapes = modules.flatMap(({ items }) => namedShapes(items));
    this.#taken = new Set(shapes.map((shape) => className(shape).toLowerCase()));
    this.#isForeign = isForeign;
  }

  /** A field of the same name would hide the class from its record's `CODEC`. */
  outer(module: SchemaModule, stem: string): string {
    const parts = new Set(
      typesInOrder(module)
        .flatMap(namedPartsOf)
        .map(({ name }) => name),
    );
    const wanted = suffixedClassName(stem.slice(-MAX_NAME_LENGTH), "Versions");
    return this.#claim(wanted, (name) => parts.has(name) || this.#isForeign(name));
  }

  nested(wanted: string): string {
    return this.#claim(wanted.length > MAX_NAME_LENGTH ? `Reader_${this.#taken.size}` : wanted);
  }

  #claim(name: string, isInTheWay?: (name: string) => boolean): string {
    if (this.#taken.has(name.toLowerCase()) || isInTheWay?.(name)) {
      return this.#claim(`${name}_`, isInTheWay);
    }
    this.#taken.add(name.toLowerCase());
    return name;
  }
}

export class VersionsClass {
  /** Undefined for a schema that has no older versions. */
  readonly name: string | undefined;
  readonly #context: ClassContext;
  readonly #names: VersionsNames;
  readonly #classes: Lines[] = [];
  readonly #readerNames = new Map<Printed, string>();
  readonly #listNames = new Map<RootShape, string>();

  constructor(context: ClassContext, names: VersionsNames, stem: string) {
    this.#context = context;
    this.#names = names;
    const pairing = new Pairing(context.module);
    const histories = typesInOrder(context.module)
      .flatMap((root) => (root.kind === "enum" ? [] : { root, older: pairing.versionsOf(root) }))
      .filter(({ older }) => older.length > 0);
    this.name = histories.length > 0 ? names.outer(context.module, stem) : undefined;
    const printed = [...pairing.skippers, ...pairing.readers].filter(
      // An open enum's numbers keep their meaning.
      ({ from }) => from.kind !== "enum" || !from.open,
    );
    for (const reader of printed.slice(0, MAX_NESTED_CLASSES - histories.length)) {
      this.#addReader(reader);
    }
    for (const { root, older } of histories) this.#addList(root, older);
  }

  /** Names the method that adds a type's older versions to its codec, if it has any. */
  listOf(root: RootShape): string | undefined {
    const list = this.#listNames.get(root);
    return list && `${this.name}.${list}.addTo`;
  }

  lines(): Lines {
    return [
      "/** Reads the older versions of one schema as today's types. */",
      ...block(
        `final class ${this.name}`,
        spaced([...this.#classes, [`private ${this.name}() {}`]]),
      ),
    ];
  }

  #addClass(wanted: string, doc: string, members: Lines[]): string {
    const name = this.#names.nested(wanted);
    this.#classes.push([`/** ${doc} */`, ...block(`static final class ${name}`, spaced(members))]);
    return name;
  }

  /** A reader that is too large is left out, and so are those that call it. */
  #addReader(reader: Printed): void {
    const context = new ReaderContext(this.#context, this.#readerNames);
    const isSkipper = !("to" in reader);
    const method = isSkipper ? skipMethod(context, reader) : readerMethod(context, reader);
    if (!context.hasAllCallees || !fitsOneClass(context, reader.from, partCount(reader))) return;
    const doc = `${isSkipper ? "Passes over" : "Reads"} ${reader.from.name} as version ${reader.version} stored it.`;
    this.#readerNames.set(reader, this.#addClass(reader.id, doc, [method, ...context.methods]));
  }

  #addList(root: RootShape, older: readonly OlderVersion[]): void {
    const { module, reporter, wire } = this.#context;
    const listed = older
      .filter(({ reader }) => !reader || this.#readerNames.has(reader))
      .slice(-MAX_OLDER_VERSIONS);
    if (listed.length < older.length) {
      const numbers = older
        .filter((version) => !listed.includes(version))
        .map(({ layout }) => layout.version);
      reporter.report(
        module.notes.spans.get(root)!,
        problems.versionsLeftOut(
          JAVA.title,
          root.name,
          numbers,
          "the code would be too large for a class file",
        ),
      );
    }
    const codec = `${wire.codecClass()}<${className(root)}>`;
    const method = block(`static ${codec} addTo(${codec} ${CODEC})`, [
      ...listed.map((version) => this.#entry(root, version)),
      `return ${CODEC};`,
    ]);
    const doc = `Lists the older versions of ${root.name}.`;
    this.#listNames.set(root, this.#addClass(`${root.name}_history`, doc, [method]));
  }

  #entry(root: RootShape, { layout, from, reader }: OlderVersion): string {
    const withTail = rootHasTail(from);
    const callee = reader ? `${this.#readerNames.get(reader)}.read` : methodOf(root, "read");
    const target = root.kind === "record" ? `, new ${className(root)}()` : "";
    const read = `(buffer, at, ${TAIL}) -> ${callee}(buffer, at${withTail ? `, ${TAIL}` : ""}${target})`;
    const facts = [
      integerLiteral(layout.version),
      quote(layout.fingerprint),
      layout.size,
      withTail,
    ];
    return `${CODEC}.older(${facts.join(", ")}, ${read});`;
  }
}

/** Counts the fields or arms that have code. */
function partCount(reader: Printed): number {
  if (reader.kind === "enum") return 0;
  return ("steps" in reader ? reader.steps : "fields" in reader ? reader.fields : reader.arms)
    .length;
}
