import type { Layout } from "../../runtime/internal/values.js";
import { BYTES_PER_LINE, type MapLine } from "./byte-map.js";
import type { Part } from "./parts.js";
import { type LayoutReport, reportOf } from "./report.js";
import { tableLines } from "./text.js";
import { clipped } from "./wording.js";

// Sizes are in pixels. The font is monospaced, so that the room for a text is known without
// measuring it.
const MARGIN = 24;
const LEFT = MARGIN + 64;
const BYTE_WIDTH = 96;
const LINE_HEIGHT = 38;
const ROW_HEIGHT = 20;
const CHARACTER_WIDTH = 7.9;

const FILLS = ["#cfe3fb", "#cdeed6", "#fde7bd", "#e4d9fa", "#fbd5d5", "#c8eeee", "#eeedb9"];
const PREAMBLE = `<style>
text { font: 13px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; fill: #1f2933; white-space: pre }
.title { font-size: 18px; font-weight: bold }
.heading { font-weight: bold }
.faint, .offset { fill: #616e7c }
.offset { text-anchor: end }
.label { text-anchor: middle }
.box { stroke: #1f2933; stroke-opacity: 0.25 }
</style>
<pattern id="padding" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="2" height="7" fill="#e1e5ea"/>
</pattern>
<rect width="100%" height="100%" fill="#fff"/>`;

/** Draws one picture: for each layout its byte map, over its table as the key to the colours. */
export function layoutsAsSvg(layouts: readonly Layout[]): string {
  const picture = new Picture();
  for (const layout of layouts) picture.add(reportOf(layout));
  return picture.toSvg(`Layout of ${layouts.map(({ name }) => name).join(", ")}`);
}

/** A picture is drawn from the top down. */
class Picture {
  readonly #elements: string[] = [];
  readonly #fills = new Map<Part, string>();
  #right = LEFT + BYTES_PER_LINE * BYTE_WIDTH;
  #y = MARGIN;

  add({ title, summary, map, rows, notes }: LayoutReport): void {
    this.#line(clipped(title, 64), "title");
    this.#line(summary, "faint");
    this.#map(map);
    const [heading = "", ...lines] = tableLines(rows);
    this.#line(heading, "heading");
    rows.forEach(({ part }, i) => {
      if (this.#fills.has(part)) this.#box(part, LEFT - 22, this.#y + 8, 14, 14);
      this.#line(lines[i]!, part.role === "padding" ? "faint" : "row");
    });
    for (const note of notes) this.#line(note, "faint");
    this.#y += MARGIN;
  }

  toSvg(title: string): string {
    const [width, height] = [Math.ceil(this.#right) + MARGIN, this.#y];
    const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" role="img" xml:space="preserve" ${size}>`,
      `<title>${escaped(title)}</title>`,
      PREAMBLE,
      ...this.#elements,
      "</svg>\n",
    ].join("\n");
  }

  #map(map: readonly MapLine[]): void {
    this.#y += ROW_HEIGHT + 8;
    for (let i = 0; i < BYTES_PER_LINE; i++) {
      this.#text(`+${i}`, "faint", LEFT + i * BYTE_WIDTH + 2, this.#y);
    }
    this.#y += 8;
    for (const { offset, cells } of map) {
      const baseline = this.#y + LINE_HEIGHT / 2 + 3;
      this.#text(`${offset}`, "offset", LEFT - 8, baseline);
      for (const { part, label, column, size } of cells) {
        const [x, width] = [LEFT + column * BYTE_WIDTH, size * BYTE_WIDTH - 3];
        const room = Math.floor((width - 4) / CHARACTER_WIDTH);
        this.#box(part, x, this.#y, width, LINE_HEIGHT - 3);
        this.#text(clipped(label, room), "label", x + width / 2, baseline);
      }
      this.#y += LINE_HEIGHT;
    }
    this.#y += 8;
  }

  #box(part: Part, x: number, y: number, width: number, height: number): void {
    const next =
      part.role === "padding" ? "url(#padding)" : FILLS[this.#fills.size % FILLS.length]!;
    const fill = this.#fills.get(part) ?? next;
    this.#fills.set(part, fill);
    const place = `x="${x}" y="${y}" width="${width}" height="${height}"`;
    const tip = `<title>${escaped(`${part.path} ${part.type}`.trim())}</title>`;
    this.#elements.push(`<rect class="box" ${place} rx="4" fill="${fill}">${tip}</rect>`);
  }

  #line(text: string, style: string): void {
    this.#y += ROW_HEIGHT;
    this.#right = Math.max(this.#right, LEFT + text.length * CHARACTER_WIDTH);
    this.#text(text, style, LEFT, this.#y);
  }

  #text(text: string, style: string, x: number, y: number): void {
    this.#elements.push(`<text class="${style}" x="${x}" y="${y}">${escaped(text)}</text>`);
  }
}

function escaped(text: string): string {
  return text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
}
