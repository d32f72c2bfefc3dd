// To a type checker, a field hides whatever else has its name throughout the body of its class:
// after `bytes: int`, the annotation `bytes` means that field.
import { rootHasTail, type RootShape } from "../../../runtime/layout/shape.js";
import type { Lines } from "../common/code.js";
import { STANDARD_MODULES } from "./helpers.js";
import { TAIL_MEMBERS } from "./names.js";
import type { Scope } from "./scope.js";

/** Matches a whole string, so that its text is passed over, or a name that is no attribute. */
const STRING_OR_NAME = /"[^"]*"|(?<![.\w])[A-Za-z_]\w*/g;

/** Gives a second name to each built-in, module or type that one class needs and its fields hide. */
export class ClassBody {
  readonly #fields: ReadonlySet<string>;
  readonly #scope: Scope;
  readonly #aliases = new Map<string, string>();

  constructor(root: RootShape, fields: Iterable<string>, scope: Scope) {
    // A type may have the name of one of these methods, which hides it as a field would.
    this.#fields = new Set([...fields, ...(rootHasTail(root) ? TAIL_MEMBERS : [])]);
    this.#scope = scope;
  }

  /** Rewrites an expression so that its names mean what they mean outside the class. */
  readonly outside = (code: string): string =>
    code.replace(STRING_OR_NAME, (word) => (this.#fields.has(word) ? this.#aliasOf(word) : word));

  /** Returns the statements that define aliases for the hidden names that `isWanted` picks. */
  aliases(isWanted: (name: string) => boolean): Lines {
    return [...this.#aliases]
      .filter(([name]) => isWanted(name))
      .flatMap(([name, alias]) => (this.#scope.addAlias(alias) ? this.#define(name, alias) : []));
  }

  #aliasOf(name: string): string {
    let alias = `_outer_${name}`;
    for (let use = 2; this.#fields.has(alias) || this.#scope.declares(alias); use++) {
      alias = `_outer${use}_${name}`;
    }
    this.#aliases.set(name, alias);
    return alias;
  }

  #define(name: string, alias: string): string {
    if (this.#scope.declares(name)) return `${alias}: typing.TypeAlias = ${name}`;
    return STANDARD_MODULES.some((module) => module === name)
      ? `import ${name} as ${alias}`
      : `from builtins import ${name} as ${alias}`;
  }
}
