// Shapes to plain layouts. link.ts goes the other way.
import { fingerprintOf } from "./fingerprint.js";
import type { Definition, Layout, Type } from "./layout.js";
import { type NamedShape, type RootShape, type Shape, typesWithin } from "./shape.js";

/** The plain definitions of some types and all that they use. A root's key is its name. */
export class TypeTable {
  readonly #keys = new Map<NamedShape, string>();
  readonly #definitions = new Map<NamedShape, Definition>();

  constructor(roots: readonly NamedShape[]) {
    const uses = new Map<string, number>();
    for (const shape of typesWithin(roots)) {
      const use = (uses.get(shape.name) ?? 0) + 1;
      uses.set(shape.name, use);
      this.#keys.set(shape, use === 1 ? shape.name : `${shape.name}~${use}`);
    }
    for (const shape of this.#keys.keys()) this.#definitions.set(shape, this.#definition(shape));
  }

  shapes(): NamedShape[] {
    return [...this.#keys.keys()];
  }

  keyOf(shape: NamedShape): string {
    return this.#keys.get(shape)!;
  }

  typesOf(roots: readonly NamedShape[]): Layout["types"] {
    return Object.fromEntries(
      typesWithin(roots).map((shape) => [this.#keys.get(shape)!, this.#definitions.get(shape)!]),
    );
  }

  layoutOf(root: RootShape, version: number): Layout {
    const { name, size } = root;
    return { name, version, fingerprint: fingerprintOf(root), size, types: this.typesOf([root]) };
  }

  #definition(shape: NamedShape): Definition {
    if (shape.kind === "enum") return shape;
    if (shape.kind === "record") {
      const fields = shape.fields.map((field) => ({ ...field, type: this.#type(field.type) }));
      return { ...shape, fields };
    }
    const arms = shape.arms.map(({ type, reply, ...arm }) => ({
      ...arm,
      ...this.#valueOf(type),
      ...(reply && { reply: this.#valueOf(reply.type) }),
    }));
    return { ...shape, arms };
  }

  #valueOf(shape: Shape | undefined): { type?: Type } {
    return shape ? { type: this.#type(shape) } : {};
  }

  #type(shape: Shape): Type {
    if ("element" in shape) return { ...shape, element: this.#type(shape.element) };
    if (shape.kind === "optional") return { ...shape, value: this.#type(shape.value) };
    if (!("definition" in shape)) return shape;
    const { definition, ...reference } = shape;
    return { ...reference, key: this.#keys.get(definition)! };
  }
}

export function layoutOf(root: RootShape, version: number): Layout {
  return new TypeTable([root]).layoutOf(root, version);
}
