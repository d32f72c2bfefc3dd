// Holds the references in records against the lengths of the files that they point into.
import { didYouMean } from "../../compiler/internal/basics.js";
import {
  leavesWithin,
  linkTo,
  rootAccess,
  rootHasTail,
  rootOf,
  type RootShape,
  type Shape,
} from "../../runtime/internal/values.js";
import { counted } from "../report/wording.js";
import { InputError } from "./input-error.js";
import { type RecordBatch, tailAt } from "./record-source.js";
import { openStoredFile } from "./stored-file.js";

const MAX_LISTED = 1000;

interface Target {
  readonly file: string;
  readonly count: number;
}

/** Checks the references within a value. */
type Visit = (value: never) => void;

/** Counts the references to some types, and lists those that point past their file's end. */
export class ReferenceCheck {
  checkedCount = 0;
  brokenCount = 0;
  readonly #root: RootShape;
  readonly #read: ReturnType<typeof rootAccess>["read"];
  readonly #targets = new Map<string, Target>();
  readonly #visits = new Map<RootShape, Visit | undefined>();
  readonly #visitRoot: Visit;
  readonly #unchecked: readonly string[];
  readonly #listed: string[] = [];
  /** The record that is being checked, and the names and places that lead to the value in it. */
  #index = 0;
  readonly #path: (string | number)[] = [];

  /** `files` has a file for each type to check. `origin` says where `root` is from, in a message. */
  constructor(root: RootShape, files: ReadonlyMap<string, string>, origin: Origin) {
    const types = referredTypes(root);
    for (const [type, file] of files) {
      if (!types.includes(type)) throw noSuchReference(root, type, types, origin);
      this.#targets.set(type, targetIn(file, type));
    }
    this.#root = root;
    this.#read = rootAccess(root).read;
    this.#visitRoot = this.#visitOf(linkTo(root))!;
    this.#unchecked = types.filter((type) => !files.has(type));
  }

  /** The batch's records have to be sound. */
  add({ view, firstIndex }: RecordBatch): void {
    const { size } = this.#root;
    const hasTail = rootHasTail(this.#root);
    this.#index = firstIndex;
    for (let at = 0; at < view.byteLength; this.#index++) {
      const tail = hasTail ? tailAt(view, at, size) : undefined;
      this.#visitRoot(this.#read(view, at, tail) as never);
      at = tail ? tail.end : at + size;
    }
  }

  lines(): string[] {
    const rest = this.brokenCount - this.#listed.length;
    return [
      ...this.#listed,
      ...(rest > 0 ? [`and ${counted(rest, "more broken reference")}`] : []),
      ...this.#unchecked.map((type) => `the references to ${type} were not checked`),
    ];
  }

  /** Gives undefined for a type that holds no reference to check. */
  #visitOf(shape: Shape): Visit | undefined {
    switch (shape.kind) {
      case "integer": {
        const target = shape.ref === undefined ? undefined : this.#targets.get(shape.ref);
        return target && ((value: number) => this.#check(value, target));
      }
      case "optional": {
        const visit = this.#visitOf(shape.value);
        return visit && ((value) => value !== null && visit(value));
      }
      case "array":
      case "list":
      case "tailList": {
        const visit = this.#visitOf(shape.element);
        return (
          visit &&
          ((values: ArrayLike<never>) => {
            for (let i = 0; i < values.length; i++) this.#enter(i, visit, values[i]!);
          })
        );
      }
      case "record":
      case "union": {
        const { definition } = shape;
        if (!this.#visits.has(definition))
          this.#visits.set(definition, this.#visitOfParts(definition));
        return this.#visits.get(definition);
      }
      default:
        return undefined;
    }
  }

  #visitOfParts(root: RootShape): Visit | undefined {
    const parts = (root.kind === "record" ? root.fields : root.arms).flatMap(({ name, type }) => {
      const visit = type && this.#visitOf(type);
      return visit ? [{ name, visit }] : [];
    });
    if (parts.length === 0) return undefined;
    return (whole: Record<string, never>) => {
      for (const { name, visit } of parts) {
        if (root.kind === "record") this.#enter(name, visit, whole[name]!);
        else if (whole.kind === name) this.#enter(name, visit, whole.value!);
      }
    };
  }

  #enter(step: string | number, visit: Visit, value: never): void {
    this.#path.push(step);
    visit(value);
    this.#path.pop();
  }

  #check(value: number, { file, count }: Target): void {
    this.checkedCount++;
    if (value < count || ++this.brokenCount > MAX_LISTED) return;
    const steps = this.#path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
    const place = `record ${this.#index}: ${this.#root.name}${steps.join("")}`;
    this.#listed.push(`${place} is ${value}, but ${file} has ${counted(count, "record")}`);
  }
}

interface Origin {
  readonly name: string;
  readonly isSchema: boolean;
}

function referredTypes(root: RootShape): string[] {
  const leaves = leavesWithin(root);
  return [...new Set(leaves.flatMap((leaf) => (leaf.kind === "integer" && leaf.ref) || []))];
}

function noSuchReference(
  root: RootShape,
  type: string,
  types: readonly string[],
  { name, isSchema }: Origin,
): InputError {
  const hints = [
    didYouMean(type, types) ?? (types.length > 0 ? `It refers to ${types.join(", ")}.` : []),
    isSchema ? [] : "If the file was made before the @ref was added, give --schema.",
  ];
  const problem = `${name}: no field of ${root.name} has @ref(${type}), so there is nothing to check.`;
  return new InputError([problem, ...hints.flat()].join(" "));
}

function targetIn(file: string, type: string): Target {
  const { handle, store } = openStoredFile(file);
  handle.close();
  const { name, was = [] } = rootOf(store.layout);
  if (name === type || was.includes(type)) return { file, count: store.count };
  throw new InputError(`${file}: expected a file of ${type} records, found one of ${name}`);
}
