#!/usr/bin/env node
import module from "node:module";
import { generateCommand } from "./commands/generate.js";
import { runAndReport } from "./run.js";

// From Node.js 22 on, later runs need not compile the large libraries again.
(module as { enableCompileCache?(): unknown }).enableCompileCache?.();

const words = process.argv.slice(2);
// `generate` is part of every build, and loading yargs takes longer than a run with nothing to do.
const action = words[0] === generateCommand.name && generateCommand.plainAction(words.slice(1));
if (action) await runAndReport(action, `fixrec ${generateCommand.name}`);
else await (await import("./dispatch.js")).runCall(words);
