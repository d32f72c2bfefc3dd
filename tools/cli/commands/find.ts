import type { Condition } from "../../data/text-query.js";
import { defineCommand } from "../command.js";
import { recordFilePositional, requiredText, switchOption, wholeNumberOption } from "../options.js";
import { UsageError } from "../outcome.js";

/** The command `fixrec find`. */
export const findCommand = defineCommand({
  name: "find",
  summary: "Find a record file's records by a key, and print them as JSON Lines",
  examples: [
    ["orders.rec customer=7", "One customer's orders"],
    ["orders.rec customer=7 placedAt.from=2024-03-01 placedAt.to=2024-04-01", "Those of March"],
    ["orders.rec customer=7 --reverse --count 10", "The last ten"],
    ["customers.rec city=null", "Where an optional field has no value"],
  ],
  positionals: {
    file: recordFilePositional,
    query: {
      ...requiredText("FIELD=VALUE, or for a range FIELD.from=VALUE and FIELD.to=VALUE"),
      array: true,
      default: undefined,
    } as const,
  },
  options: {
    reverse: switchOption("Print the last match first"),
    count: wholeNumberOption("Matches to print, all by default"),
  },

  async run({ file, query, reverse = false, count = Infinity }) {
    const conditions = query.map(parseCondition);
    checkNoneOverlap(conditions);
    const { matchLines } = await import("../../data/matches.js");
    return { output: matchLines(file, conditions, { reverse, count }) };
  },
});

function parseCondition(word: string): Condition {
  const [, field, end, text] = /^([^=.<>!]+)(?:\.(from|to))?=(.*)$/s.exec(word) ?? [];
  if (field !== undefined) return { field, end: end as Condition["end"], text: text! };
  throw new UsageError(`expected FIELD=VALUE, FIELD.from=VALUE or FIELD.to=VALUE, not "${word}"`);
}

function checkNoneOverlap(conditions: readonly Condition[]): void {
  conditions.forEach(({ field, end }, i) => {
    for (const earlier of conditions.slice(0, i)) {
      if (earlier.field === field && (!end || !earlier.end || end === earlier.end))
        throw new UsageError(`${field} is given more than once; it takes one value or one range`);
    }
  });
}
