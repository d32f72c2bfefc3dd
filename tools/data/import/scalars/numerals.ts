// Turns numbers with any separators into plain ones, as text, so that no digit is lost.
import { badText, Convention } from "./convention.js";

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

  constructor(stated: DecimalMark | undefined, lonePointIsDecimal: boolean) {
    this.convention = new Convention("--decimal", ["point", "comma"], stated);
    this.#lonePointIsDecimal = lonePointIsDecimal;
  }

  study(text: string): void {
    if (/[.,]/.test(text)) this.convention.learn(this.#markShown(text), text);
  }

  /**
   * Returns the number in the form `-12.5e3`, where the sign, the fraction and the exponent may be
   * absent.
   */
  plain(text: string, expected: string): string {
    if ((this.convention.choice === "point" ? PLAIN : WHOLE).test(text)) return text;
    if (!PATTERNS.point.test(text) && !PATTERNS.comma.test(text)) badText(text, expected);
    const mark = /[.,]/.test(text) ? this.convention.settle(this.#markShown(text), text) : "point";
    const [, sign, whole, fraction, exponent] = PATTERNS[mark].exec(text)!;
    return (
      (sign === "" || sign === "+" ? "" : "-") +
      (whole!.replace(/\D/g, "") || "0") +
      (fraction ? `.${fraction}` : "") +
      (exponent ? `e${exponent}` : "")
    );
  }

  #markShown(text: string): DecimalMark | undefined {
    const fitsPoint = PATTERNS.point.test(text);
    if (fitsPoint !== PATTERNS.comma.test(text)) return fitsPoint ? "point" : "comma";
    const isUnsettled = this.convention.choice === undefined;
    return fitsPoint && isUnsettled && this.#lonePointIsDecimal && !text.includes(",")
      ? "point"
      : undefined;
  }
}

/** Spreadsheets shorten numbers from 12 digits on. Below that, `1e+05` is how R writes 100000. */
const MAX_ROUND_DIGITS = 11;

/** Refuses an exponent that stands for digits which were rounded away. */
export function withoutExponent(plain: string, text: string): string {
  if (!plain.includes("e")) return plain;
  const [, sign, whole, fraction = "", exponent] = /^(-?)(\d+)(?:\.(\d+))?e(.+)$/.exec(plain)!;
  const digits = whole! + fraction;
  const point = whole!.length + Number(exponent);
  if (point <= 0) return `${sign}0.${"0".repeat(-point)}${digits}`;
  if (point < digits.length) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
  if (point > digits.length && (digits.length > 1 || point > MAX_ROUND_DIGITS))
    badText(text, "every digit of the number (a spreadsheet may have rounded this one)");
  return sign + digits.padEnd(point, "0");
}
