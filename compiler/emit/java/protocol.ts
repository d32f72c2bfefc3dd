// A protocol is a sealed interface, with a Java record for each kind of frame. Its constant
// `PROTOCOL` tells the support classes how each is stored. Its helpers are a class inside it, so
// that leaving a protocol out changes no other file.
import {
  type ArmShape,
  hasTail,
  type Shape,
  sizeOf,
  type UnionShape,
  usedBy,
} from "../../../runtime/layout/shape.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { SchemaModule } from "../../layout/notes.js";
import { type Lines, spaced } from "../common/code.js";
import { factsOf } from "../common/modules.js";
import { Namespace } from "../common/names.js";
import { ClassContext } from "./context.js";
import { checkProtocolLimits } from "./limits.js";
import { measure } from "./measure.js";
import { className, JAVA, suffixedClassName, TAIL } from "./names.js";
import { block, integerLiteral, quote } from "./syntax.js";
import { valueRecord } from "./value-record.js";
import { read, write } from "./values.js";
import { WireClass } from "./wire.js";

/** A protocol's interface, and the support classes that it imports. */
export interface ProtocolCode {
  readonly lines: Lines;
  readonly imports: readonly string[];
}

/** What one message or call adds to the interface. */
interface ArmCode {
  readonly records: readonly Lines[];
  /** The statement that adds it to the builder. */
  readonly entry: Lines;
}

/** Writes one protocol. Each name that it chooses makes way for the classes that the protocol uses. */
export class ProtocolInterface {
  readonly #protocol: UnionShape;
  readonly #name: string;
  readonly #supportPackage: string;
  readonly #schemaClasses: ReadonlySet<string>;
  readonly #nestedNames: Namespace;
  readonly #context: ClassContext;
  readonly #imports = new Set<string>();
  readonly #classNames: string[] = [];

  constructor(
    protocol: UnionShape,
    { name, supportPackage }: { name: string; supportPackage: string },
    module: SchemaModule,
    reporter: Reporter,
  ) {
    this.#protocol = protocol;
    this.#name = name;
    this.#supportPackage = supportPackage;
    this.#schemaClasses = new Set([name, ...usedBy(protocol).map(className)]);
    const isReserved = (word: string): boolean => this.#schemaClasses.has(word);
    this.#nestedNames = new Namespace({ ...JAVA, isReserved }, reporter, true);
    this.#context = new ClassContext(module, new WireClass(this.#nested("Wire")), reporter);
  }

  generate(): ProtocolCode {
    const [protocol, context] = [this.#protocol, this.#context];
    const { size, version, fingerprint } = factsOf(protocol, context.module);
    const type = `${this.#support("Protocol")}<${this.#name}>`;
    const builder = this.#variable("builder");
    const arms = protocol.arms.map((arm) => (arm.reply ? this.#call(arm) : this.#message(arm)));
    const members = [
      [
        "/** The largest frame without its tail, in bytes. */",
        `int SIZE = ${size};`,
        `long VERSION = ${integerLiteral(version)};`,
        `String FINGERPRINT = ${quote(fingerprint)};`,
        "/** What a peer of this protocol is made from. */",
        `${type} ${this.#variable("PROTOCOL")} = describe();`,
      ],
      ...arms.flatMap(({ records }) => records),
      block(`private static ${type} describe()`, [
        `var ${builder} = new ${this.#support("Protocol")}.Builder<${this.#name}>(${quote(protocol.name)}, VERSION, FINGERPRINT, SIZE);`,
        ...arms.flatMap(({ entry }) => entry),
        `return ${builder}.build();`,
      ]),
      ...context.methods,
      context.wire.isUsed ? context.wire.lines("The helpers of this protocol.") : [],
    ];
    checkProtocolLimits(context, protocol, this.#classNames);
    return {
      lines: [
        ...context.doc(protocol),
        ...block(`public sealed interface ${this.#name}`, spaced(members)),
      ],
      imports: [...this.#imports].sort(),
    };
  }

  #message(arm: ArmShape): ArmCode {
    const name = this.#frameName(arm, "Message");
    return {
      records: [[...this.#context.doc(arm), ...valueRecord(name, arm.type, [], this.#name)]],
      entry: this.#entry("message", arm, [this.#form(name, arm.type, arm.name, false)]),
    };
  }

  #call(arm: ArmShape): ArmCode {
    const [call, reply] = [this.#frameName(arm, "Call"), this.#frameName(arm, "Reply")];
    const [failure, cancel] = [this.#frameName(arm, "Failure"), this.#frameName(arm, "Cancel")];
    const frame = this.#support("CallFrame");
    const record = (name: string, type?: Shape): Lines =>
      valueRecord(name, type, ["id"], `${this.#name}, ${frame}`);
    return {
      records: [
        [...this.#context.doc(arm), ...record(call, arm.type)],
        [`/** The reply to a {@link ${call}}. */`, ...record(reply, arm.reply?.type)],
        [
          `/** The answer to a {@link ${call}} that gets no reply. */`,
          `record ${failure}(long id, ${frame}.Failure failure) implements ${this.#name}, ${frame}.Failed {}`,
        ],
        [`/** The caller has given up a {@link ${call}}. */`, ...record(cancel)],
      ],
      entry: this.#entry("call", arm, [
        this.#form(call, arm.type, arm.name, true),
        this.#form(reply, arm.reply?.type, `${arm.name}.reply`, true),
        [`${failure}.class, ${failure}::new`],
        this.#form(cancel, undefined, arm.name, true),
      ]),
    };
  }

  #entry(method: string, { name, number }: ArmShape, forms: readonly string[][]): Lines {
    const head = `${this.#variable("builder")}.${method}(${quote(name)}, ${number}`;
    return `${argumentLines(head, forms).join("\n")};`.split("\n");
  }

  /** Gives the lines of an expression that says how the record `name` is read and written. */
  #form(name: string, type: Shape | undefined, noun: string, hasId: boolean): string[] {
    const context = this.#context;
    const [id, frame] = [this.#variable("id"), this.#variable("frame")];
    const head = `new ${this.#support("Protocol")}.Form<>(${name}.class`;
    if (!type) return [`${head}, ${hasId ? `${name}::new` : `${id} -> new ${name}()`})`];
    const place = { at: "at", path: quote(`${this.#protocol.name}.${noun}`), noun };
    const value = `${frame}.value()`;
    const components = [...(hasId ? [id] : []), read(context, type, place, "null")];
    return argumentLines(`${head}, ${sizeOf(type)}`, [
      [`(buffer, at, ${TAIL}, ${id}) -> new ${name}(${components.join(", ")})`],
      [`(buffer, at, ${TAIL}, ${frame}) -> { ${write(context, type, place, value)} }`],
      ...(hasTail(type) ? [[`${frame} -> ${measure(context, type, place, value)}`]] : []),
    ]);
  }

  #frameName(arm: ArmShape, suffix: string): string {
    return this.#nested(suffixedClassName(arm.name, suffix));
  }

  #nested(name: string): string {
    const claimed = this.#nestedNames.claimFree(name);
    this.#classNames.push(`${this.#name}$${claimed}`);
    return claimed;
  }

  /** A variable would hide a class of its name. */
  #variable(name: string): string {
    return this.#schemaClasses.has(name) ? this.#variable(`${name}_`) : name;
  }

  /** So would an import, and then the support class goes by its qualified name. */
  #support(name: string): string {
    const qualified = `${this.#supportPackage}.${name}`;
    if (this.#schemaClasses.has(name)) return qualified;
    this.#imports.add(qualified);
    return name;
  }
}

/** Finishes a call that `head` opens. Each further argument starts a line, and may take several. */
function argumentLines(head: string, rest: readonly string[][]): string[] {
  const text = rest.map((lines) => lines.join("\n")).join(",\n");
  return [`${head},`, ...`${text})`.split("\n").map((line) => `        ${line}`)];
}
