// One class holds the helpers of a schema or of a protocol, and only those that are used.
import { type Lines, spaced } from "../common/code.js";
import { CHECK_HELPERS } from "./helpers/checks.js";
import { COUNT_HELPERS } from "./helpers/counts.js";
import { ENCODING_HELPERS } from "./helpers/encodings.js";
import { NUMBER_HELPERS } from "./helpers/numbers.js";
import { TAIL_HELPERS } from "./helpers/tails.js";
import { TAIL_TEXT_HELPERS } from "./helpers/tail-text.js";
import { TEXT_HELPERS } from "./helpers/text.js";
import { WIDE_NUMBER_HELPERS } from "./helpers/wide-numbers.js";
import { nestedSupport } from "./support.js";
import { block } from "./syntax.js";

const HELPERS = new Map(
  Object.entries({
    ...NUMBER_HELPERS,
    ...WIDE_NUMBER_HELPERS,
    ...COUNT_HELPERS,
    ...TEXT_HELPERS,
    ...ENCODING_HELPERS,
    ...TAIL_HELPERS,
    ...TAIL_TEXT_HELPERS,
    ...CHECK_HELPERS,
  }),
);

export class WireClass {
  readonly name: string;
  readonly #used = new Set<string>();
  #hasCodec = false;

  constructor(name: string) {
    this.name = name;
  }

  /** Gives the name of the class of every `CODEC`, which is nested in this one. */
  codecClass(): string {
    this.#hasCodec = true;
    return `${this.name}.Codec`;
  }

  /** The imports that `lines` needs, besides those that `printFile` finds. */
  get imports(): readonly string[] {
    return this.#hasCodec ? nestedSupport("Codec").imports : [];
  }

  get isUsed(): boolean {
    return this.#used.size > 0;
  }

  call(helper: string, ...parts: (string | number | boolean)[]): string {
    this.#used.add(helper);
    return `${this.name}.${helper}(${parts.join(", ")})`;
  }

  lines(doc: string): Lines {
    const needed = new Set(this.#used);
    for (const name of needed) {
      const words = HELPERS.get(name)!.match(/\w+(?=[(.])|\w+_BYTES/g)!;
      for (const word of words) if (HELPERS.has(word)) needed.add(word);
    }
    const members = [...HELPERS].flatMap(([name, text]) =>
      needed.has(name) ? [text.trim().split("\n")] : [],
    );
    const codec = this.#hasCodec ? nestedSupport("Codec").lines : [];
    return [
      `/** ${doc} */`,
      ...block(
        `${this.#hasCodec ? "public " : ""}final class ${this.name}`,
        spaced([...members, [`private ${this.name}() {}`], codec]),
      ),
    ];
  }
}
