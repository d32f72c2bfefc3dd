// Loaded ahead of a measured program. It answers on a pipe of its own, apart from the program's output.
import { writeSync } from "node:fs";

const REPORT_DESCRIPTOR = 3;

process.on("exit", () => writeSync(REPORT_DESCRIPTOR, String(process.resourceUsage().maxRSS)));
