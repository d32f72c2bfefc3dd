import { generateFixrec } from "../harness/generate.js";
import { readOptions } from "../harness/options.js";
import { formatFigure, formatRatio, markdownTable, printReport } from "../harness/report.js";
import { runInTurns, runSideBySide } from "../harness/turns.js";
import { schema } from "./workload.js";

const tables = { peer: peerTable, tcp: tcpTable };

const { parts, turns } = readOptions({ parts: Object.keys(tables) });
generateFixrec(schema);
const sections = [];
for (const part of parts) sections.push(await tables[part]());
printReport(...sections);

async function peerTable() {
  const jobs = [{ entrant: "codec" }, { entrant: "peer" }];
  const worker = new URL("peer-worker.js", import.meta.url);
  const results = await runSideBySide(worker, jobs, turns, () => "both");
  const [codec, peer] = results.map(({ median }) => median);
  const rows = Object.entries({ send: "Send", receive: "Receive" }).map(([side, title]) => [
    title,
    formatFigure(codec[side]),
    formatFigure(peer[side]),
    formatRatio(peer[side] / codec[side]),
  ]);
  return markdownTable(["Nanoseconds a Tick", "Bare codec", "Peer", "Peer ÷ codec"], rows);
}

function tcpTable() {
  const jobs = ["fixrec", "protobufjs", "msgpackr"].map((entrant) => ({ entrant }));
  const results = runInTurns(new URL("tcp-worker.js", import.meta.url), jobs, turns);
  const ours = results[0].median.nanoseconds;
  const rows = results.map(({ entrant, median: { nanoseconds } }) => [
    entrant,
    formatFigure(1e9 / nanoseconds),
    entrant === "fixrec" ? "–" : formatRatio(nanoseconds / ours),
  ]);
  return markdownTable(["Loopback TCP", "Messages a second", "fixrec's lead"], rows);
}
