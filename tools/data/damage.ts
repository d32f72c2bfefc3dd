import { counted } from "../report/wording.js";

const MAX_RANGES_LISTED = 20;

interface DamagedRange {
  readonly first: number;
  last: number;
  /** What is wrong with the range's first record. */
  readonly cause: string;
}

/** Counts every damaged record, but remembers only the first few runs of them. */
export class DamageList {
  count = 0;
  readonly #ranges: DamagedRange[] = [];

  /**
   * Notes a damaged record. Indexes have to come in rising order, so that neighbours are joined.
   */
  add(index: number, cause: string): void {
    this.count++;
    const latest = this.#ranges.at(-1);
    if (latest?.last === index - 1) latest.last = index;
    else if (this.#ranges.length < MAX_RANGES_LISTED) {
      this.#ranges.push({ first: index, last: index, cause });
    }
  }

  lines(): string[] {
    const lines = this.#ranges.map(({ first, last, cause }) =>
      first === last ? cause : `records ${first}-${last} are damaged; the first: ${cause}`,
    );
    const listed = this.#ranges.reduce((sum, { first, last }) => sum + last - first + 1, 0);
    if (listed < this.count) lines.push(`and ${counted(this.count - listed, "more record")}`);
    return lines;
  }
}
