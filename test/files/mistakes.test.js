// The slips of a first program.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { atVersion, deserializeTagged, RecordReader, serializeTagged } from "fixrec";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { generated } from "../support/project.js";
import { failure, fileOf, newPath, recordsIn, TRADE, trades } from "./files.js";

const { Trade, serializeTrade, Feed } = await generated(
  `${TRADE} protocol Feed { trade: Trade = 1; }`,
);

test.each([
  ["nothing", undefined],
  ["a function", serializeTrade],
  ["a layout", Trade.layout],
  ["a protocol", Feed],
])("%s in a codec's place is refused before any file is touched", async (_, codec) => {
  const refusal = failure("invalid-value", "^codec: expected a codec");
  const name = fileOf(Trade, trades(2));
  const bytes = fs.readFileSync(name);
  for (const call of [
    () => RecordFile.create(name, codec, { overwrite: true }),
    () => RecordFile.open(name, codec),
    () => RecordFile.openRaw(name, codec),
    () => RecordFile.migrate(name, codec),
    () => atVersion(codec, 0),
    () => serializeTagged(codec, {}),
    () => deserializeTagged(codec, bytes),
  ]) {
    expect(call).toThrow(refusal);
  }
  await expect(RecordReader.open(bytes, codec)).rejects.toEqual(refusal);
  expect(fs.readFileSync(name)).toEqual(bytes);
});

test.each([
  ["", 0],
  ["file.commit()", 1],
  ["file.close()", 1],
  ["process.on('exit', () => file.close())", 1],
])("a program that appends and ends with `%s` warns only if the record is lost", (end, kept) => {
  const name = newPath();
  const program = `
    import { codecFromLayout } from "fixrec";
    import { RecordFile } from "fixrec/node";
    const file = RecordFile.create(process.argv[1], codecFromLayout(JSON.parse(process.argv[2])));
    file.append({ id: 0n, lots: 100, symbol: "s0" });
    ${end}`;
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--input-type=module", "-e", program, name, JSON.stringify(Trade.layout)],
    { encoding: "utf8" },
  );
  expect(status).toBe(0);
  expect(recordsIn(name, Trade)).toEqual(trades(kept));
  if (kept) expect(stderr).toBe("");
  else expect(stderr).toContain(`FixrecWarning: ${name}: uncommitted changes were dropped`);
});

test.each([-1, 0.5, "1"])("a cache of %j bytes is refused by the option's name", (cacheBytes) => {
  expect(() => RecordFile.open(fileOf(Trade, []), Trade, { cacheBytes })).toThrow(
    failure("invalid-value", "^cacheBytes: expected a whole number"),
  );
});
