// A codec silently cuts text that is too long for its field, and reading drops an end that looks like
// padding. Import counts such text and warns.
import {
  encodedSize,
  type Encoding,
  encodingOf,
  innermost,
  linkTo,
  partsOf,
  type RootShape,
  type Shape,
  spell,
  spellPadding,
  type StringType,
  throughBytes,
} from "../../../runtime/internal/values.js";
import { counted } from "../../report/wording.js";

type Inspect = (value: unknown) => void;

/** The warning for one kind of loss in one field, and how many values have met it. */
interface Tally {
  readonly warning: (values: string) => string;
  count: number;
}

/** One UTF-16 unit takes this many bytes, or in UTF-8 at most this many. */
const MAX_BYTES_PER_UNIT: Readonly<Record<Encoding, number>> = {
  utf8: 3,
  ascii: 1,
  latin1: 1,
  utf16: 2,
  windows1252: 1,
  ebcdic: 1,
};

export class CutText {
  /** Takes a record that has been written, and so is known to fit its shape. */
  readonly inspect: Inspect;
  readonly #tallies: Tally[] = [];
  readonly #holdsText = new Map<RootShape, boolean>();

  constructor(root: RootShape) {
    this.inspect = this.#inspector(linkTo(root), root.name);
  }

  /** Returns one warning for each field that had text cut. */
  warnings(): string[] {
    return this.#tallies
      .filter(({ count }) => count > 0)
      .map(({ warning, count }) => warning(counted(count, "value")));
  }

  #tally(warning: Tally["warning"]): Tally {
    const tally = { warning, count: 0 };
    this.#tallies.push(tally);
    return tally;
  }

  #textInspector(type: StringType, path: string): Inspect {
    const { size, pad } = type;
    const encoding = encodingOf(type);
    const surelyFits = size / MAX_BYTES_PER_UNIT[encoding];
    const cut = this.#tally((values) => `${path}: cut ${values} to fit ${spell(type)}`);
    const inspectEnd = typeof pad === "number" ? this.#endInspector(type, pad, path) : undefined;
    return (value) => {
      const text = value as string;
      if (text.length > surelyFits && (encoding !== "utf8" || encodedSize(text, 0) > size))
        cut.count++;
      else inspectEnd?.(text);
    };
  }

  /** Trailing spaces are padding in a table too, but a byte such as that of `0` or `*` is data. */
  #endInspector(type: StringType, pad: number, path: string): Inspect {
    const stored = throughBytes(type);
    const trimmed = this.#tally(
      (values) => `${path}: cut the end of ${values}, which reads as @pad(${spellPadding(pad)})`,
    );
    return (text) => {
      if ((stored(text) as string).length < (text as string).length) trimmed.count++;
    };
  }

  #inspector(shape: Shape, path: string): Inspect {
    switch (shape.kind) {
      case "string":
        return this.#textInspector(shape, path);
      case "optional": {
        const inspect = this.#inspector(shape.value, path);
        return (value) => value !== null && value !== undefined && inspect(value);
      }
      case "array":
      case "list":
      case "tailList": {
        const inspect = this.#inspector(shape.element, path);
        return (value) => (value as unknown[]).forEach(inspect);
      }
      case "record": {
        const fields = shape.definition.fields
          .filter(({ type }) => this.#canBeCut(type))
          .map(({ name, type }) => ({ name, inspect: this.#inspector(type, `${path}.${name}`) }));
        return (value) => {
          for (const { name, inspect } of fields) inspect((value as Record<string, unknown>)[name]);
        };
      }
      case "union":
        return this.#armInspector(shape.definition.arms, path);
      case "integer":
      case "float":
      case "decimal":
      case "date":
      case "timestamp":
      case "bool":
      case "bit":
      case "enum":
      case "bytes":
      case "tailString":
      case "tailBytes":
      case "uuid":
        return () => {};
    }
  }

  /**
   * An arm's inspector is made when the arm is first met, since nested unions have too many paths
   * to list.
   */
  #armInspector(arms: readonly { name: string; type?: Shape }[], path: string): Inspect {
    const inspectors = new Map<string, Inspect | undefined>();
    return (chosen) => {
      const { kind, value } = chosen as { kind: string; value: unknown };
      if (!inspectors.has(kind)) {
        const type = arms.find(({ name }) => name === kind)?.type;
        const isText = type !== undefined && this.#canBeCut(type);
        inspectors.set(kind, isText ? this.#inspector(type, `${path}.${kind}`) : undefined);
      }
      inspectors.get(kind)?.(value);
    };
  }

  #canBeCut(shape: Shape): boolean {
    const inner = innermost(shape);
    if (inner.kind !== "record" && inner.kind !== "union") return inner.kind === "string";
    const { definition } = inner;
    const answer =
      this.#holdsText.get(definition) ?? partsOf(definition).some((part) => this.#canBeCut(part));
    this.#holdsText.set(definition, answer);
    return answer;
  }
}
