import { generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { schema } from "./workload.js";

const tables = { peer: peerTable, tcp: tcpTable };

const { parts, turns } = readOptions({ parts: Object.keys(tables) });
generateFixrec(schema);
printReport(...parts.map((part) => tables[part]()));

function race(worker, entrants) {
  const jobs = entrants.map((entrant) => ({ entrant }));
  return runInTurns(new URL(worker, import.meta.url), jobs, turns);
}

function peerTable() {
  const [codec, peer] = race("peer-worker.js", ["codec", "peer"]).map(({ median }) => median);
  const rows = Object.entries({ send: "Send", receive: "Receive" }).map(([side, title]) => [
    title,
    formatFigure(codec[side]),
    formatFigure(peer[side]),
    formatRatio(peer[side] / codec[side]),
  ]);
  return markdownTable(["Nanoseconds a Tick", "Bare codec", "Peer", "Peer ÷ codec"], rows);
}

function tcpTable() {
  const results = race("tcp-worker.js", ["fixrec", "protobufjs", "msgpackr"]);
  const ours = results[0].median.nanoseconds;
  const rows = results.map(({ entrant, median: { nanoseconds } }) => [
    entrant,
    formatFigure(1e9 / nanoseconds),
    entrant === "fixrec" ? "–" : formatRatio(nanoseconds / ours),
  ]);
  return markdownTable(["Loopback TCP", "Messages a second", "fixrec's lead"], rows);
}
