import { generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import {
  formatCost,
  formatFigure,
  formatRatio,
  hardwareLine,
  markdownTable,
} from "../harness/report.js";
import { runInTurns } from "../harness/turns.js";
import { schema } from "./workload.js";

const PEER_COST_LIMIT = 2;
const TCP_TARGET = 2;
const tables = { peer: peerTable, tcp: tcpTable };

const { parts, turns } = readOptions({ parts: Object.keys(tables) });
generateFixrec(schema);
const sections = parts.map((part) => tables[part]());
console.log([`Turns: ${turns}. ${hardwareLine()}.`, ...sections].join("\n\n"));

function race(worker, entrants) {
  const jobs = entrants.map((entrant) => ({ entrant }));
  return runInTurns(new URL(worker, import.meta.url), jobs, turns);
}

function peerTable() {
  const [codec, peer] = race("peer-worker.js", ["codec", "peer"]).map(({ best }) => best);
  const rows = Object.entries({ send: "Send", receive: "Receive" }).map(([side, title]) => [
    title,
    formatFigure(codec[side]),
    formatFigure(peer[side]),
    `at most ${PEER_COST_LIMIT}×`,
    formatCost(peer[side] / codec[side], PEER_COST_LIMIT),
  ]);
  return markdownTable(
    ["Nanoseconds a Tick", "Bare codec", "Peer", "Target", "Peer ÷ codec"],
    rows,
  );
}

function tcpTable() {
  const results = race("tcp-worker.js", ["fixrec", "protobufjs", "msgpackr"]);
  const ours = results[0].best.nanoseconds;
  const rows = results.map(({ entrant, best: { nanoseconds } }) => [
    entrant,
    formatFigure(1e9 / nanoseconds),
    ...(entrant === "fixrec"
      ? ["–", "–"]
      : [`${TCP_TARGET}×`, formatRatio(nanoseconds / ours, TCP_TARGET)]),
  ]);
  return markdownTable(["Loopback TCP", "Messages a second", "Target", "fixrec's lead"], rows);
}
