import type { Io } from "../file/io.js";
import type { Bound } from "./entries.js";
import { Branch, type Node, NodeReader } from "./node.js";
import type { NodeCache, Run } from "./node-cache.js";
import type { EntryCursor } from "./scan.js";

/** A branch on the way from the root to the leaf, with the number of the child that was taken. */
interface Step {
  readonly branch: Branch;
  child: number;
  readonly above: Step | undefined;
}

/** Goes through a run: up from the first entry not below `from`, or down from the last one below it. */
export class RunCursor extends NodeReader implements EntryCursor {
  isDone = false;
  missing: Io<void> | undefined = undefined;
  age = 0;
  readonly #run: Run;
  readonly #cache: NodeCache;
  readonly #reverse: boolean;
  /** Whether to cache the leaves. A pass over a whole run would only push more useful ones out. */
  keepsLeaves: boolean;
  /** This becomes undefined once the first leaf is left, after which each node is entered at its edge. */
  #from: Bound | undefined;
  #step: Step | undefined = undefined;

  constructor(run: Run, cache: NodeCache, from: Bound | undefined, reverse: boolean) {
    super();
    this.#run = run;
    this.#cache = cache;
    this.#reverse = reverse;
    this.keepsLeaves = from !== undefined;
    this.#from = from;
    this.#descend(run.root);
  }

  advance(): void {
    if (this.#reverse) this.#showBefore(this.nextEntry - 1);
    else if (this.nextEntry < this.count) this.readEntry();
    else this.#leaveLeaf();
  }

  *#load(): Io<void> {
    const step = this.#step;
    const node = yield* this.#cache.load(
      this.#run,
      step?.branch,
      step?.child ?? 0,
      this.keepsLeaves,
    );
    this.missing = undefined;
    this.#descend(node);
  }

  #descend(top: Node | undefined): void {
    const from = this.#from;
    let node = top;
    while (node instanceof Branch) {
      const { count } = node.limits;
      const below = from ? node.limits.countBelow(from) : this.#reverse ? count : 0;
      if (below === count && !this.#reverse) return this.#leaveLeaf();
      this.#step = { branch: node, child: Math.min(below, count - 1), above: this.#step };
      node = node.children[this.#step.child];
    }
    if (node) this.#enterLeaf(node);
    else this.missing = this.#load();
  }

  #enterLeaf(leaf: Uint8Array): void {
    const from = this.#from;
    this.open(leaf);
    if (this.#reverse) this.#showBefore(from ? this.seek(from) : this.count);
    else if (!from) this.readEntry();
    else if (this.seek(from) === this.count) this.#leaveLeaf();
  }

  #showBefore(entry: number): void {
    if (entry > 0) this.moveTo(entry - 1);
    else this.#leaveLeaf();
  }

  #leaveLeaf(): void {
    this.#from = undefined;
    for (let step = this.#step; step; step = this.#step = step.above) {
      step.child += this.#reverse ? -1 : 1;
      if (step.child >= 0 && step.child < step.branch.children.length)
        return this.#descend(step.branch.children[step.child]);
    }
    this.isDone = true;
  }
}
