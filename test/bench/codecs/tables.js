import { formatFigure, formatRatio, markdownTable } from "../harness/report.js";
import { entrants, modeTitles } from "./entrants.js";

// A caller with a buffer to reuse can still take a peer's ordinary way, where that is faster.
const rivalModes = { reused: ["reused", "new"], new: ["new"] };

export function timeTable(results, rows, records) {
  const cell = ({ write, read }) => `${formatFigure(write)} / ${formatFigure(read)}`;
  return markdownTable(
    ["Nanoseconds, write / read", ...records],
    rows.map(({ entrant, mode }) => [
      `${entrant}, ${modeTitles[mode]}`,
      ...records.map((record) => cell(figuresOf(results, entrant, mode, record))),
    ]),
  );
}

/** Undefined unless both fixrec and a peer ran. */
export function ratioTable(results, records) {
  const rows = records.flatMap((record) =>
    Object.keys(rivalModes).flatMap((mode) => {
      const cells = ["write", "read"].map((side) => {
        const own = figuresOf(results, "fixrec", mode, record)?.[side];
        const rival = fastestPeer(results, mode, record, side);
        return own && rival && `${formatRatio(rival.median[side] / own)} (${rival.entrant})`;
      });
      if (!cells.some(Boolean)) return [];
      const row = [`${record}, ${modeTitles[mode]}`, ...cells];
      return [row.map((cell) => cell ?? "–")];
    }),
  );
  if (rows.length === 0) return undefined;
  return markdownTable(["fixrec's lead over the fastest peer", "Write", "Read"], rows);
}

function figuresOf(results, entrant, mode, record) {
  return results.find(
    (job) => job.entrant === entrant && job.mode === mode && job.record === record,
  )?.median;
}

function fastestPeer(results, mode, record, side) {
  return results
    .filter((job) => entrants[job.entrant].isPeer && job.record === record)
    .filter((job) => rivalModes[mode].includes(job.mode) && side in job.median)
    .sort((a, b) => a.median[side] - b.median[side])[0];
}
