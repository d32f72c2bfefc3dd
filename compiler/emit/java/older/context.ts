// This module holds the state of one class that reads, or passes over, a type of an older version.
import type { EnumReader, RootReader, Skipper } from "../../common/readings.js";
import { ClassContext } from "../context.js";

/** Each of these becomes a class of its own, so that no class grows with the history. */
export type Printed = RootReader | EnumReader | Skipper;

export class ReaderContext extends ClassContext {
  /** Turns false once the class calls one that was left out. */
  hasAllCallees = true;
  readonly #classNames: ReadonlyMap<Printed, string>;

  /** `classNames` has the classes that have been written so far. */
  constructor({ module, wire, reporter }: ClassContext, classNames: ReadonlyMap<Printed, string>) {
    super(module, wire, reporter);
    this.#classNames = classNames;
  }

  /** Gives the name of a class that this one calls. */
  use(callee: Printed): string {
    this.hasAllCallees &&= this.#classNames.has(callee);
    return this.#classNames.get(callee) ?? callee.id;
  }
}
