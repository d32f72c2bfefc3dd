import { readOptions } from "../harness/options.js";
import { formatCost, hardwareLine, markdownTable } from "../harness/report.js";

/** The most times the baseline that generated code may take. */
const LIMITS = { java: 1.5, c: 1.5, python: 2 };
const { languages } = readOptions({ languages: Object.keys(LIMITS) });

const rows = [];
for (const language of languages) {
  const { measure } = await import(`./${language}.js`);
  for (const { record, side, generated, baseline } of await measure()) {
    const times = [generated, baseline].map((time) => time.toFixed(1));
    rows.push([
      `${language}: ${side} ${record}`,
      ...times,
      `${LIMITS[language]}×`,
      formatCost(generated / baseline, LIMITS[language]),
    ]);
  }
}
console.log(`${hardwareLine()}.\n`);
console.log(
  markdownTable(["Nanoseconds a record", "Generated", "By hand", "At most", "Ratio"], rows),
);
