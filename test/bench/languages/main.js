import { readOptions } from "../harness/options.js";
import { formatRatio, markdownTable, printReport } from "../harness/report.js";

const { languages } = readOptions({ languages: ["java", "c", "python"] });

const measurements = [];
for (const language of languages) {
  const { measure } = await import(`./${language}.js`);
  measurements.push(...(await measure()).map((figures) => ({ language, ...figures })));
}
printReport(tableOf("Generated", ["write", "read"]), tableOf("`RecordFile`", ["get", "scan"]));

/** Gives undefined if none of these operations was measured. */
function tableOf(title, sides) {
  const rows = measurements
    .filter(({ side }) => sides.includes(side))
    .map(({ language, record, side, generated, baseline }) => [
      `${language}: ${side} ${record}`,
      ...[generated, baseline].map((time) => time.toFixed(1)),
      formatRatio(generated / baseline),
    ]);
  if (rows.length === 0) return undefined;
  return markdownTable(["Nanoseconds a record", title, "By hand", "Ratio"], rows);
}
