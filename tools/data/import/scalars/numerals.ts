// Turns numbers with any separators into plain ones, as text, so that no digit is lost.
import { describe } from "../../../../runtime/internal/values.js";
import { badText, Convention } from "./convention.js";
import { type Amount, amountOf } from "./money.js";

export type DecimalMark = "point" | "comma";

/** Groups are of three digits, or in India of two before the last. */
function numeralPattern(mark: string, separators: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}(?:[${separators}]\d{3})+|[1-9]\d?(?:[${separators}]\d\d)+[${separators}]\d{3}`;
  return new RegExp(
    String.raw`^([-+−]?)(?=[${mark}]?\d)(\d*|${grouped})(?:[${mark}](\d*))?(?:[eE]([-+]?\d{1,4}))?$`,
  );
}

const NEVER_DECIMAL = " \u00a0\u202f\u2009'’";
const PATTERNS = {
  point: numeralPattern(".", `,${NEVER_DECIMAL}`),
  comma: numeralPattern(",", `.${NEVER_DECIMAL}`),
};
const WHOLE = /^-?\d+$/;
const PLAIN = /^-?\d+(?:\.\d+)?$/;

/** Reads the numbers of one column. */
export class Numerals {
  readonly convention: Convention<DecimalMark>;
  readonly #lonePointIsDecimal: boolean;
  #currency: string | undefined;

  constructor(stated: DecimalMark | undefined, lonePointIsDecimal: boolean) {
    this.convention = new Convention("--decimal", ["point", "comma"], stated);
    this.#lonePointIsDecimal = lonePointIsDecimal;
  }

  study(text: string): void {
    if (/[.,]/.test(text)) this.convention.learn(this.#markShown(partsOf(text)), text);
  }

  /**
   * Returns the number in the form `-12.5e3`, where the sign, the fraction and the exponent may be
   * absent.
   */
  plain(text: string, expected: string): string {
    if ((this.convention.choice === "point" ? PLAIN : WHOLE).test(text)) return text;
    const amount = partsOf(text);
    const { numeral, currency } = amount;
    if (!isNumeral(numeral)) badText(text, expected);
    if (currency !== undefined && currency !== (this.#currency ??= currency))
      badText(text, `an amount in ${describe(this.#currency)}, like the earlier ones`);
    const hasMark = /[.,]/.test(numeral);
    const mark = hasMark ? this.convention.settle(this.#markShown(amount), text) : "point";
    const [, sign, whole, fraction, exponent] = PATTERNS[mark].exec(numeral)!;
    return (
      (sign === "" || sign === "+" ? "" : "-") +
      (whole!.replace(/\D/g, "") || "0") +
      (fraction ? `.${fraction}` : "") +
      (exponent ? `e${exponent}` : "")
    );
  }

  #markShown({ numeral, currency }: Amount): DecimalMark | undefined {
    const fitsPoint = PATTERNS.point.test(numeral);
    if (fitsPoint !== PATTERNS.comma.test(numeral)) return fitsPoint ? "point" : "comma";
    // An amount such as `€1.400` was formatted for people, whatever file it stands in.
    const isPlain = this.#lonePointIsDecimal && currency === undefined && !numeral.includes(",");
    return fitsPoint && isPlain && this.convention.choice === undefined ? "point" : undefined;
  }
}

function isNumeral(text: string): boolean {
  return PATTERNS.point.test(text) || PATTERNS.comma.test(text);
}

function partsOf(text: string): Amount {
  return isNumeral(text) ? { numeral: text, currency: undefined } : amountOf(text);
}

/** Spreadsheets shorten numbers from 12 digits on. Below that, `1.5e+07` is how R writes 15000000. */
const MAX_ROUND_DIGITS = 11;

/** Refuses an exponent that stands for digits which were rounded away. */
export function withoutExponent(plain: string, text: string): string {
  if (!plain.includes("e")) return plain;
  const [, sign, whole, fraction = "", exponent] = /^(-?)(\d+)(?:\.(\d+))?e(.+)$/.exec(plain)!;
  const digits = whole! + fraction;
  const point = whole!.length + Number(exponent);
  if (point <= 0) return `${sign}0.${"0".repeat(-point)}${digits}`;
  if (point < digits.length) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
  // A spreadsheet also rounds to fit a narrow column, and writes a capital E.
  const mayBeRounded = point > MAX_ROUND_DIGITS || (digits.length > 1 && !text.includes("e"));
  if (point > digits.length && mayBeRounded)
    badText(text, "every digit of the number (a spreadsheet may have rounded this one)");
  return sign + digits.padEnd(point, "0");
}
