// One line on standard error that shows how far long work has come.

/** Also the wait before the first drawing, so that short work shows nothing. */
const REDRAW_MS = 200;
const BAR_WIDTH = 20;
const ERASE_LINE = "\r\x1b[K";

/** Draws on a terminal only. Call `clear` before anything else is printed. */
export class ProgressLine {
  readonly #label: string;
  readonly #stream: NodeJS.WriteStream;
  #drawnAt = Date.now();
  #isDrawn = false;

  constructor(label: string, stream: NodeJS.WriteStream = process.stderr) {
    this.#label = label;
    this.#stream = stream;
  }

  /** Both count records. */
  update(done: number, total: number | undefined): void {
    const stream = this.#stream;
    if (!stream.isTTY || process.env.TERM === "dumb") return;
    if (Date.now() - this.#drawnAt < REDRAW_MS) return;
    const bar = total ? ` ${barOf(done / total)}` : "";
    const line = `${this.#label}${bar} ${done.toLocaleString("en")} records`;
    // A line that wrapped could not be erased.
    stream.write(ERASE_LINE + line.slice(0, (stream.columns || Infinity) - 1));
    this.#drawnAt = Date.now();
    this.#isDrawn = true;
  }

  clear(): void {
    if (this.#isDrawn) this.#stream.write(ERASE_LINE);
    this.#isDrawn = false;
  }
}

function barOf(share: number): string {
  const filled = "#".repeat(Math.floor(share * BAR_WIDTH));
  return `[${filled.padEnd(BAR_WIDTH, "-")}] ${Math.floor(share * 100)}%`;
}
