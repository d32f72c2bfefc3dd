// Chooses between a date and the units of a timestamp.
import { countRangeOf } from "../../../runtime/internal/values.js";
import { type ScalarOptions, scalarReader } from "../import/scalars/index.js";
import { Trial } from "./trial.js";

/** This type holds every time that any other does. */
const WIDEST = { kind: "timestamp", unit: "ns", stored: { bits: 128, signed: true } } as const;
const [FIRST_NANOSECOND, LAST_NANOSECOND] = countRangeOf({ kind: "timestamp", unit: "ns" });
const TYPES_BY_PLACES = ["timestamp(s)", "timestamp", "timestamp(us)", "timestamp(ns)"];
const FRACTION = /:\d\d[.,](\d+)/;
const OFFSET = /:\d\d.*[-+](?!00(?::?00)?$)[\d:]+$/;

export class TimeTrial extends Trial {
  /** Whether a time has a zone other than UTC, which a timestamp does not keep. */
  hasOffset = false;
  #hasTime = false;
  #places = 0;
  #fitsNanoseconds = true;

  constructor(options: ScalarOptions) {
    super(scalarReader(WIDEST, options));
  }

  type(): string | undefined {
    if (!this.fits) return undefined;
    if (!this.#hasTime) return "date";
    const type = TYPES_BY_PLACES[Math.ceil(Math.min(this.#places, 9) / 3)];
    return type !== "timestamp(ns)" || this.#fitsNanoseconds ? type : undefined;
  }

  protected take(text: string): boolean {
    // Bare digits are a number or a code, even where they would make a date.
    if (/^\d+$/.test(text)) return false;
    const count = this.reader.read(text) as bigint;
    this.#fitsNanoseconds &&= count >= FIRST_NANOSECOND && count <= LAST_NANOSECOND;
    if (!text.includes(":")) return true;
    this.#hasTime = true;
    this.#places = Math.max(this.#places, FRACTION.exec(text)?.[1]?.length ?? 0);
    this.hasOffset ||= OFFSET.test(text);
    return true;
  }
}
