// Draws the README's chart from the Codecs table in the benchmarks.
const LABELS = { avsc: "avsc (Avro)", bebop: "Bebop", flatbuffers: "FlatBuffers", fury: "Fury" };
/** Hand-written code is no library, and JSON would dwarf the other bars. */
const LEFT_OUT = ["by-hand", "json"];
const [WIDTH, TOP, ROW_HEIGHT, LONGEST_BAR] = [720, 72, 28, 240];
const PANELS = [
  { title: "Write", left: 120 },
  { title: "Read", left: 420 },
];

/** Each library's `name`, and its `times` to write and to read a Tick in a reused buffer. */
function entrantsIn(benchmarks) {
  const table = /^## Codecs$[^]*?((?:^\|.*\n)+)/m.exec(benchmarks)[1];
  const cellsOf = (line) => line.split("|").map((cell) => cell.trim());
  const [header, ...rows] = table.trim().split("\n").map(cellsOf);
  return rows
    .filter((row) => row[1].endsWith(", reused buffer"))
    .map((row) => ({
      name: row[1].split(",")[0],
      times: row[header.indexOf("Tick")].replaceAll(",", "").split("/").map(Number),
    }))
    .filter(({ name }) => !LEFT_OUT.includes(name))
    .sort((a, b) => a.times[0] - b.times[0]);
}

const text = (x, y, content, style = "") => `<text x="${x}" y="${y}"${style}>${content}</text>`;
const BOLD = ' font-weight="bold"';

export function speedChart(benchmarks) {
  const entrants = entrantsIn(benchmarks);
  const slowest = Math.max(...entrants.flatMap(({ times }) => times));
  const height = TOP + entrants.length * ROW_HEIGHT + 8;
  const rows = entrants.flatMap(({ name, times }, row) => {
    const y = TOP + row * ROW_HEIGHT;
    const [fill, style] = name === "fixrec" ? ["#0969da", BOLD] : ["#afb8c1", ""];
    const bars = PANELS.flatMap(({ left }, panel) => {
      const width = Math.round((LONGEST_BAR * times[panel]) / slowest);
      return [
        `<rect x="${left}" y="${y}" width="${width}" height="18" fill="${fill}"/>`,
        text(left + width + 6, y + 14, times[panel], style),
      ];
    });
    return [text(16, y + 14, LABELS[name] ?? name, style), ...bars];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(16, 28, "Nanoseconds for a record of eight numbers, in a reused buffer. Less is better."),
    ...PANELS.map(({ title, left }) => text(left, TOP - 12, title, BOLD)),
    ...rows,
    "</svg>\n",
  ].join("\n");
}
