// This module holds the state that the parts of one generated class share.
import type { Renamed } from "../../../runtime/layout/layout.js";
import { type NamedShape, namedPartsOf } from "../../../runtime/layout/shape.js";
import { problems } from "../../diagnostics/catalogue.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { wholeFile } from "../../diagnostics/source.js";
import type { SchemaModule } from "../../layout/notes.js";
import { blockComment, type Lines } from "../common/code.js";
import { docLines } from "../common/modules.js";
import { Namespace } from "../common/names.js";
import { JAVA, languageInside, partName, pascalCase } from "./names.js";
import { block, escapeDoc } from "./syntax.js";
import type { WireClass } from "./wire.js";

export class ClassContext {
  readonly module: SchemaModule;
  readonly wire: WireClass;
  readonly reporter: Reporter;
  /** The class has needed these private methods so far. */
  readonly methods: Lines[] = [];
  readonly #methodNames = new Set(["read", "write", "measure", "skip", "new"]);

  constructor(module: SchemaModule, wire: WireClass, reporter: Reporter) {
    this.module = module;
    this.wire = wire;
    this.reporter = reporter;
  }

  /** Adds a private static method, with a number after its name if that is taken. Gives the name. */
  addMethod(result: string, verb: string, noun: string, parameters: string, body: Lines): string {
    const stem = verb + pascalCase(noun);
    let name = stem;
    for (let n = 2; this.#methodNames.has(name); n++) name = stem + n;
    this.#methodNames.add(name);
    this.methods.push(block(`private static ${result} ${name}(${parameters})`, body));
    return name;
  }

  doc(owner: object, ...notes: string[]): Lines {
    return blockComment([...docLines(owner, this.module.notes), ...notes].map(escapeDoc));
  }

  /**
   * Chooses the Java names of the fields, members or arms. An arm is a class, and so also a file.
   */
  claimParts(owner: NamedShape): Map<Renamed, string> {
    const isUnion = owner.kind === "union";
    const language = languageInside(owner);
    const names = new Namespace(JAVA, this.reporter, isUnion);
    names.claim(this.wire.name, wholeFile(this.module.path));
    return new Map(
      namedPartsOf(owner).map((part) => {
        const name = partName(owner, part, language);
        return [part, names.claim(name, this.module.notes.spans.get(part))];
      }),
    );
  }

  refuse(owner: object, what: string, hint: string): void {
    const span = this.module.notes.spans.get(owner)!;
    this.reporter.report(span, problems.unusableIn(JAVA.title, what, hint));
  }
}
