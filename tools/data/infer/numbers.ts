// Chooses between an integer, a decimal and a float for a column of numbers.
import { roundsTo, significantDigits } from "../exact-floats.js";
import { type ScalarOptions, scalarReader, type ScalarReader } from "../import/scalars/index.js";
import { Trial } from "./trial.js";

const INTEGER_BITS = [8, 16, 32, 64, 128];
/** These are the most digits that 4, 8 and 16 bytes hold. */
const PRECISIONS = [9, 18, 38];
const SPARE_DIGITS = 2;
/** A double keeps any number of this many digits. */
const SAFE_DIGITS = 15;
const MONEY_SCALES = { least: 2, most: 4 };
const MONEY_NAME = /price|amount|cost|total|balance|fee(?!t)|salary|revenue|tax(?!i)|fare|paid/i;

const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
/** Postcodes, telephone numbers and codes such as `12E3` read as numbers, and would be changed. */
const CODE = /^\D*(?<![.,])0\d|^\+[\d ]+$|^\d+(?: \d+)+$|^\d+E\d+$/;
const EXPONENT = /[\d.,]e/i;
const NOT_FINITE = /^[-+]?(?:nan|inf(?:inity)?)$/i;
const PLAIN = /^(-?)(\d+)(?:\.(\d+))?$/;

export class NumberTrial extends Trial {
  readonly #floats: ScalarReader;
  #least: number | bigint = 0;
  #most: number | bigint = 0;
  #leastScale = Infinity;
  #mostScale = 0;
  #hasFraction = false;
  #hasPaddedFraction = false;
  #hasCurrency = false;
  /** Whether a decimal of enough digits holds every value. */
  #fitsDecimal = true;
  #fitsFloat = true;

  constructor(options: ScalarOptions) {
    super(scalarReader({ kind: "decimal", precision: 38, scale: 0 }, options));
    this.#floats = scalarReader({ kind: "float", bits: 64 }, options);
  }

  /** Whether every value has the same number of places, and at least one. */
  get hasFixedPlaces(): boolean {
    return this.#leastScale === this.#mostScale && this.#mostScale > 0 && this.#fitsDecimal;
  }

  /** Gives undefined if no type of number holds every value. `name` is the column's. */
  type(name: string): string | undefined {
    if (!this.fits) return undefined;
    const scale = this.#mostScale;
    // A data frame writes 3.0 for an integer in a column that has nulls.
    const isWhole = !this.#hasFraction && scale <= 1 && !this.#hasCurrency;
    const isMoney = this.#hasCurrency || (MONEY_NAME.test(name) && scale <= MONEY_SCALES.most);
    if (isWhole && this.#fitsDecimal && (scale === 0 || !isMoney)) return this.#integer();
    const isPadded = this.hasFixedPlaces && this.#hasPaddedFraction && scale > 1;
    const float = this.#fitsFloat ? "f64" : undefined;
    if (float && !isMoney && !isPadded && scale !== MONEY_SCALES.least) return float;
    return this.decimal(isMoney ? MONEY_SCALES.least : 0) ?? float;
  }

  decimal(leastScale = 0): string | undefined {
    if (!this.fits || !this.#fitsDecimal) return undefined;
    const scale = Math.max(leastScale, this.#mostScale);
    const digits = Math.max(String(-this.#least).length, String(this.#most).length) + scale;
    const precision = PRECISIONS.find((most) => most >= digits + SPARE_DIGITS) ?? 38;
    return digits <= precision ? `decimal(${precision}, ${scale})` : undefined;
  }

  /** The type holds twice the largest value, where one is that wide. */
  #integer(): string | undefined {
    const isSigned = this.#least < 0;
    const bitsFor = (room: bigint): number | undefined =>
      INTEGER_BITS.find((bits) => {
        const limit = 2n ** BigInt(isSigned ? bits - 1 : bits);
        return BigInt(this.#most) * room < limit && BigInt(this.#least) * room >= -limit;
      });
    const needed = bitsFor(1n);
    // Hashes fill 64 bits and never outgrow them.
    const bits = needed !== undefined && needed >= 64 ? needed : bitsFor(2n);
    return bits === undefined ? undefined : `${isSigned ? "i" : "u"}${bits}`;
  }

  protected take(text: string): boolean {
    if (SMALL_INTEGER.test(text)) {
      this.#leastScale = 0;
      this.#widen(Number(text));
      return true;
    }
    if (CODE.test(text)) return false;
    if (NOT_FINITE.test(text) || EXPONENT.test(text)) return this.#takeFloat(text);
    const parts = PLAIN.exec(this.reader.read(text) as string);
    if (!parts) return false;
    const [plain, sign, whole = "", fraction = ""] = parts;
    this.#widen(whole.length > SAFE_DIGITS ? BigInt(sign + whole) : Number(sign + whole));
    this.#leastScale = Math.min(this.#leastScale, fraction.length);
    this.#mostScale = Math.max(this.#mostScale, fraction.length);
    this.#hasFraction ||= /[1-9]/.test(fraction);
    this.#hasPaddedFraction ||= fraction.endsWith("0");
    this.#hasCurrency ||= /\p{Sc}/u.test(text);
    // Only a float has a negative zero. In an amount of money its sign means nothing.
    const isAmount = this.#hasCurrency || fraction.length === MONEY_SCALES.least;
    if (sign && Number(plain) === 0 && !isAmount) this.#fitsDecimal = false;
    this.#fitsFloat &&= plain.length <= SAFE_DIGITS || isShortest(whole + fraction, Number(plain));
    return true;
  }

  #takeFloat(text: string): boolean {
    const value = this.#floats.read(text) as number;
    // More digits may say no more than the value does, as when C prints it with `%.18e`.
    this.#fitsFloat &&= !Number.isFinite(value) || isShortest(text, value) || roundsTo(value, text);
    this.#fitsDecimal = false;
    return this.#fitsFloat;
  }

  #widen(value: number | bigint): void {
    if (value < this.#least) this.#least = value;
    if (value > this.#most) this.#most = value;
  }
}

/** Tells whether export writes `value` with these digits. */
function isShortest(digits: string, value: number): boolean {
  return significantDigits(digits) === significantDigits(value.toExponential());
}
