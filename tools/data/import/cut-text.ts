// A codec silently cuts text that is too long for its field, so import counts such text and warns.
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
  textRules,
} from "../../../runtime/internal/values.js";
import { counted } from "../../report/wording.js";

type Inspect = (value: unknown) => void;

/** One UTF-16 unit takes at most this many bytes, so most text is seen to fit by its length. */
const MAX_BYTES_PER_UNIT: Readonly<Record<Encoding, number>> = { utf8: 3, ascii: 1, latin1: 1 };

export class CutText {
  /** Takes a record that has been written, and so is known to fit its shape. */
  readonly inspect: Inspect;
  readonly #tallies: { readonly path: string; readonly shape: Shape; count: number }[] = [];
  readonly #holdsText = new Map<RootShape, boolean>();

  constructor(root: RootShape) {
    this.inspect = this.#inspector(linkTo(root), root.name);
  }

  /** Returns one warning for each field that had text cut. */
  warnings(): string[] {
    return this.#tallies
      .filter(({ count }) => count > 0)
      .map(
        ({ path, shape, count }) =>
          `${path}: cut ${counted(count, "value")} to fit ${spell(shape)}`,
      );
  }

  #inspector(shape: Shape, path: string): Inspect {
    switch (shape.kind) {
      case "string": {
        const tally = { path, shape, count: 0 };
        const rules = textRules(shape);
        const surelyFits = shape.size / MAX_BYTES_PER_UNIT[encodingOf(shape)];
        this.#tallies.push(tally);
        return (value) => {
          const text = value as string;
          if (text.length > surelyFits && encodedSize(text, rules) > shape.size) tally.count++;
        };
      }
      case "optional": {
        const inspect = this.#inspector(shape.value, path);
        return (value) => value !== null && value !== undefined && inspect(value);
      }
      case "array":
      case "list": {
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
