// An import goes on after a bad cell, so that one run shows its user several.
import { isFixrecError } from "../../../runtime/internal/values.js";
import { InputError } from "../input-error.js";

const MAX_LISTED = 20;

/** Takes a fault that names its place. It throws once the list is full. */
export type OnBadCell = (fault: InputError) => void;

class ListIsFull extends Error {}

/** Runs `read`, and then throws one error with a line for each fault that it reported or threw. */
export async function listingBadCells(read: (report: OnBadCell) => Promise<void>): Promise<void> {
  const lines: string[] = [];
  try {
    await read(({ message }) => {
      if (lines.length === MAX_LISTED) throw new ListIsFull();
      lines.push(message);
    });
  } catch (error) {
    if (error instanceof ListIsFull) lines.push(`there are more than these ${MAX_LISTED}`);
    else if (lines.length > 0 && (error instanceof InputError || isFixrecError(error)))
      lines.push(error.message);
    else throw error;
  }
  if (lines.length > 0) throw new InputError(lines.join("\n"));
}
