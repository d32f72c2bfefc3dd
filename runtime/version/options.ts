import { badValue } from "../buffer/faults.js";
import { refuseMisspeltOption } from "../misspelling.js";

/** The options of everything that converts between versions. */
export interface ConversionOptions {
  /**
   * With false, a conversion throws `invalid-value` where it would cut a string or round a float,
   * or would write an older version that lacks a field whose value is not its default.
   * True by default.
   */
  readonly allowLoss?: boolean | undefined;
}

/** Gives the option `allowLoss`, and throws `invalid-value` unless it is a boolean or left out. */
export function checkAllowLoss(options: ConversionOptions): boolean {
  const { allowLoss = true } = options;
  // A misspelt `allowLoss: false` would allow the very loss that it was meant to refuse.
  if (options.allowLoss === undefined) refuseMisspeltOption(options, "allowLoss");
  return typeof allowLoss === "boolean" ? allowLoss : badValue(allowLoss, "a boolean", "allowLoss");
}
