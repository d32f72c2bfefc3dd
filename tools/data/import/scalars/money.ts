// This module takes apart an amount as banks write it: `$1,400.00`, `($30.00)` or `20.05-`.

const CURRENCY = /[A-Z]{0,3}\p{Sc}/u;
/** The digits stand between what may be signs, brackets and spaces. */
const AMOUNT = /^([-+−(\s]*)([\d.,](?:.*[\d.,])?)([-−)\s]*)$/;
const NEGATIVE = /^(?:[-−]#|#[-−]|\(#\))$/;

export interface Amount {
  /** The number, with a leading minus if it is negative. */
  readonly numeral: string;
  readonly currency: string | undefined;
}

/** Text that is no amount is given back as the numeral, for its reader to refuse. */
export function amountOf(text: string): Amount {
  const [before = "", after = ""] = text.split(CURRENCY, 2);
  const currency = CURRENCY.exec(text)?.[0];
  const isWhole = before.length + (currency?.length ?? 0) + after.length === text.length;
  const parts = AMOUNT.exec(before + after);
  if (parts && isWhole && !(/\d/.test(before) && /[\d.,]/.test(after))) {
    const signs = `${parts[1]}#${parts[3]}`.replace(/\s/g, "");
    if (NEGATIVE.test(signs)) return { numeral: `-${parts[2]}`, currency };
    if (signs === "#" || signs === "+#") return { numeral: parts[2]!, currency };
  }
  return { numeral: text, currency: undefined };
}
