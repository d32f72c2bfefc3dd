// The records of test/fixtures/extended, whose schema has every extended type.
import fs from "node:fs";
import path from "node:path";
import { root } from "../support/project.js";

export const fixture = (name) => fs.readFileSync(path.join(root, "test/fixtures/extended", name));

export const SAMPLES = [
  {
    wide: { flag: 1, id: 2n ** 128n - 2n },
    signed: -(2n ** 127n),
    half: 0.333251953125,
    halves: Float32Array.of(65504, -2),
    money: "-1234567890123456789012345678.0123456789",
    seconds: new Date("2106-02-07T06:28:15Z"),
    micros: -1n,
    nanos: 1711377005123456789n,
    day: "2024-03-25",
    price: "429496.7295",
    packed: "-12345.67",
    depth: null,
    level: null,
    name: "a😀é",
    legacy: "€5",
    code: "Ab1",
    tag: "ok",
    packet: { block: 9001, year: 2024, rest: 2 ** 26 - 1, micro: 999999 },
    figure: { kind: "real", value: 1.5 },
    tight: { a: 7, b: 70000 },
  },
  {
    wide: { flag: 0, id: 0n },
    signed: 5n,
    half: -0,
    halves: Float32Array.of(2 ** -24, Infinity),
    money: "0.0000000001",
    seconds: new Date(0),
    micros: 253402300799999999n,
    nanos: -(2n ** 63n) + 1000n,
    day: "1970-01-01",
    price: "0.0000",
    packed: "0.05",
    depth: 0,
    level: 0,
    name: "",
    legacy: "Œuf™",
    code: "",
    tag: "full",
    packet: { block: 0, year: 1, rest: 0, micro: 1 },
    figure: { kind: "whole", value: -3 },
    tight: { a: 0, b: 1 },
  },
];
