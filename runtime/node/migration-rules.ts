// What a migration may lose, and the errors that say how to allow it.
import { checkTailIsUsedUp, type Tail, TailCursor } from "../buffer/tail.js";
import { FixrecError, isFixrecError, reasonOf } from "../errors.js";
import { droppedFields } from "../file/dropped-fields.js";
import { type KnownLayouts, refuseLostRenames } from "../file/lost-renames.js";
import { inRecord } from "../file/reading.js";
import { rootAccess } from "../layout/access.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import {
  innermost,
  rootHasTail,
  type RootShape,
  type Shape,
  typesWithin,
} from "../layout/shape.js";
import { type ConvertWithTails, converterWithTails, planConversion } from "../version/plan.js";
import { run, type Step } from "../version/steps.js";

type Read = (view: DataView, at: number, tail?: Tail) => unknown;

/** The layout to migrate to. A codec is one. */
export interface MigrationTarget extends KnownLayouts {
  /** The program's own reader, which also runs its `@custom` modules. */
  readonly $read?: Read;
}

const MAX_FIELDS_LISTED = 20;

/** Converts records for a migration, and refuses any loss that the caller has not allowed. */
export class Migration {
  /** One sentence for each name in `drop` that means no dropped field. */
  readonly warnings: readonly string[];
  readonly #convertWithLoss: ConvertWithTails;
  readonly #convert: ConvertWithTails;
  readonly #readBack: Read | undefined;

  constructor(
    stored: Layout,
    target: MigrationTarget,
    drop: readonly string[],
    allowLoss: boolean,
  ) {
    const [from, to] = [rootOf(stored), rootOf(target.layout)];
    this.#convertWithLoss = recordConverter(from, to, planConversion(from, to, { names: "to" }));
    this.#convert = allowLoss
      ? this.#convertWithLoss
      : recordConverter(from, to, planConversion(from, to, { names: "to", lossless: true }));

    const { unnamed, unused } = droppedFields(from, to, drop);
    this.warnings = unused.map(
      (name) => `\`${name}\` is listed to drop, but names no single field that the migration drops`,
    );
    if (unnamed.length > 0 && !allowLoss) {
      const listed = unnamed.slice(0, MAX_FIELDS_LISTED);
      const subjects = listed.map(({ subject }) => subject).join(", ");
      const more = unnamed.length - listed.length;
      const named = drop.filter((name) => !unused.includes(name));
      const names = [...named, ...listed.map(({ spelling }) => spelling)];
      const reason = [
        `converting ${from.name} would drop ${subjects}${more > 0 ? ` and ${more} more` : ""}`,
        ...this.warnings,
        `to accept that, pass --drop ${names.join(",")} or drop: ${JSON.stringify(names)}`,
        "a renamed field needs @was instead",
        "allowLoss or --allow-loss accepts every loss",
      ];
      throw new FixrecError("incompatible", reason.join("; "));
    }
    // Only a field's name in `drop` says that it was not renamed, so `allowLoss` does not skip this.
    refuseLostRenames(stored, target, drop);
    this.#readBack = target.$read ?? (refusesSomeBytes(to) ? rootAccess(to).read : undefined);
  }

  convert(
    source: DataView,
    from: number,
    sourceTail: Tail | undefined,
    target: DataView,
    to: number,
    targetTail: Tail | undefined,
    index: number,
  ): void {
    try {
      this.#convert(source, from, sourceTail, target, to, targetTail);
    } catch (loss) {
      // The error points at `allowLoss` only where that would help. A tail that ran out of room does so
      // again, and then the writer starts over with more.
      try {
        if (targetTail) targetTail.next = targetTail.start;
        this.#convertWithLoss(source, from, sourceTail, target, to, targetTail);
      } catch (error) {
        throw inRecord(error, index);
      }
      throw withAdvice(inRecord(loss, index), "to accept the loss, pass allowLoss or --allow-loss");
    }
    try {
      this.#readBack?.(
        target,
        to,
        targetTail && new TailCursor(targetTail.view, targetTail.start, targetTail.next),
      );
    } catch (error) {
      throw withAdvice(inRecord(error, index), "the new type could not read this stored value");
    }
  }
}

/** Runs the steps on a whole record, whose pointers have to use up its tail. */
export function recordConverter(
  from: RootShape,
  to: RootShape,
  steps: readonly Step[],
): ConvertWithTails {
  if (!rootHasTail(from) && !rootHasTail(to))
    return (source, at, _, target, targetAt) => run(steps, source, at, target, targetAt);
  const convert = converterWithTails(from, steps);
  return (source, at, sourceTail, target, targetAt, targetTail) => {
    convert(source, at, sourceTail, target, targetAt, targetTail);
    if (sourceTail) checkTailIsUsedUp(sourceTail, from.name);
  };
}

/**
 * Whether a type has an `@number` or `@strict` field. Those rules are no part of a type's bytes, so
 * a conversion copies values that break them, and only reading the result finds those.
 */
function refusesSomeBytes(root: RootShape): boolean {
  const refuses = (type: Shape): boolean =>
    (type.kind === "integer" && type.number === true) ||
    ((type.kind === "string" || type.kind === "tailString") && type.strict === true);
  return typesWithin([root]).some((shape) => {
    if (shape.kind === "enum") return false;
    const parts = shape.kind === "record" ? shape.fields : shape.arms;
    return parts.some(({ type }) => type && refuses(innermost(type)));
  });
}

function withAdvice(error: unknown, advice: string): unknown {
  if (!isFixrecError(error)) return error;
  return new FixrecError(error.code, `${reasonOf(error)}; ${advice}`, { ...error });
}
