import { badValue } from "../buffer/faults.js";
import { integer } from "../buffer/checks.js";

/** A JSON object from outside. Each getter checks what it gives, and names the place if it fails. */
export class Untrusted {
  readonly path: string;
  readonly #object: Readonly<Record<string, unknown>>;

  constructor(value: unknown, path: string) {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      badValue(value, "an object", path);
    }
    this.path = path;
    this.#object = value as Record<string, unknown>;
  }

  keys(): string[] {
    return Object.keys(this.#object);
  }

  get(key: string): unknown {
    return Object.hasOwn(this.#object, key) ? this.#object[key] : undefined;
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  refuse(key: string, expected: string): never {
    return badValue(this.get(key), expected, `${this.path}.${key}`);
  }

  object(key: string): Untrusted {
    return new Untrusted(this.get(key), `${this.path}.${key}`);
  }

  objects(key: string, min: number, max: number): Untrusted[] {
    const items = this.get(key);
    if (!Array.isArray(items) || items.length < min || items.length > max) {
      return this.refuse(key, `an array of ${min} to ${max} objects`);
    }
    return Array.from(items, (item, i) => new Untrusted(item, `${this.path}.${key}[${i}]`));
  }

  integer(key: string, min: number, max: number): number {
    return integer(this.get(key), min, max, `${this.path}.${key}`);
  }

  oneOf<const T>(key: string, choices: readonly T[]): T {
    const value = this.get(key) as T;
    return choices.includes(value) ? value : this.refuse(key, choices.join(" or "));
  }

  /** Gives an object to spread, which has the property only if it is there. */
  optional<K extends string, const T>(key: K, choices: readonly T[]): Partial<Record<K, T>> {
    return (this.has(key) ? { [key]: this.oneOf(key, choices) } : {}) as Partial<Record<K, T>>;
  }

  flag<K extends string>(key: K): Partial<Record<K, true>> {
    return this.optional(key, [true]);
  }

  name(key: string): string {
    const value = this.get(key);
    return isName(value) ? value : this.refuse(key, "a name");
  }

  names(key: string): string[] {
    const value = this.get(key);
    return Array.isArray(value) && value.every(isName) ? value : this.refuse(key, "names");
  }
}

function isName(value: unknown): value is string {
  return typeof value === "string" && /^[A-Za-z_]\w*$/.test(value) && value !== "__proto__";
}
