// A layout has only the shifts of the members of `bits`. This module finds their order and padding.
import {
  type CodedShape,
  type FieldShape,
  fieldSize,
  widthOf,
} from "../../runtime/internal/values.js";

/** A member of a unit, or without `field` its padding. `shift` counts from the least significant bit. */
export interface BitRun {
  readonly field?: FieldShape;
  readonly shift: number;
  readonly width: number;
}

/** Cuts the unit that has these members into runs, in the order in which a schema states them. */
export function runsOf(members: readonly FieldShape[]): { msbFirst: boolean; runs: BitRun[] } {
  const shiftOf = (field: FieldShape): number => field.bits!.shift;
  const msbFirst = shiftOf(members[0]!) > shiftOf(members.at(-1)!);
  const runs: BitRun[] = [];
  let end = 0;
  const padTo = (shift: number): void => {
    if (shift > end) runs.push({ shift: end, width: shift - end });
  };
  for (const field of msbFirst ? members.toReversed() : members) {
    const [shift, width] = [shiftOf(field), widthOf(field.type as CodedShape).bits];
    padTo(shift);
    runs.push({ field, shift, width });
    end = shift + width;
  }
  padTo(fieldSize(members[0]!) * 8);
  return { msbFirst, runs: msbFirst ? runs.reverse() : runs };
}
