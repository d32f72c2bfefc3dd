// Programs in C, Python and Java are written against generated names, so those are promises too.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { scratch, write } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";

const SCHEMA = `
version 2;
const LIMIT = 3;
enum Side : u8 { buy, sell }
open enum Venue : u16 { tokyo }
record Point { x: i16; y: u8 = 7; }
union Shape : u8 { dot: Point, blank }
record Every {
  small: u8; medium: u32; large: u64; safe: i64 @number; wide: u128; signedWide: i128;
  half: f16; single: f32; precise: f64; flag: bool; bits u8 { low: u7; high: bit; }
  text: string(4); units: string(4) @encoding(utf16); legacy: string(4) @encoding(ebcdic);
  raw: bytes(2); key: uuid; day: date; seconds: timestamp(s) @stored(u32); moment: timestamp;
  micros: timestamp(us); nanos: timestamp(ns); price: decimal(9, 2); total: decimal(38, 2);
  cobol: decimal(5, 2) @stored(comp3); side: Side; venue: Venue; shape: Shape;
  pair: [u8; 2]; few: [Point; ..LIMIT]; maybe: u16?; level: i16? @null(-1);
}
record Post {
  title: string(..); units: string(..) @encoding(utf16); legacy: string(..) @encoding(ebcdic);
  photo: bytes(..)?; tags: [[string(..); ..]; ..];
}
protocol Store { notice: Point; bye; get: u8 -> Post?; clear -> (); }`;

/** Gives the folder with the code of the schema, which has an earlier version. */
async function generatedFor(target) {
  const [folder, out] = [scratch(), scratch()];
  const earlier = write(folder, "shop.fixrec", "version 1; record Point { x: i8; }");
  await generate(earlier, { target, out: scratch() });
  await generate(write(folder, "shop.fixrec", SCHEMA), { target, out });
  return out;
}

// The helpers count too, since a program may include the headers of two releases together.
test("a C header declares the promised types, constants and functions", async () => {
  const header = fs.readFileSync(path.join(await generatedFor("c"), "shop.h"), "utf8");
  const declarations = header
    .replace(/\/\*[^]*?\*\/|^\/\/.*|^#(?!define).*|^#define \w+$/gm, "")
    .replace(/^(static inline [^{]*) \{$[^]*?^\}$/gm, (_, head) => head.replace(/\s+/g, " "))
    .replace(/^static inline \w+ fixrec_\w*_[A-Z].*/gm, "")
    .replace(/\s*\n/g, "\n")
    .trimStart();
  await expect(declarations).toMatchFileSnapshot("promised/c.txt");
});

describeWithTool(["python3"], "generated Python", (python) => {
  test("has the promised classes, members and parameters", async () => {
    const script = path.join(import.meta.dirname, "public_names.py");
    const modules = ["shop", "shop_protocols", "fixrec_peer", "fixrec_files"];
    const env = { ...process.env, PYTHONPATH: await generatedFor("python") };
    const names = execFileSync(python, ["-B", script, ...modules], { env, encoding: "utf8" });
    await expect(names).toMatchFileSnapshot("promised/python.txt");
  });
});

describeWithTool(["javac"], "generated Java", (javac) => {
  test("has the promised classes, fields and methods", async () => {
    const [out, classes] = [await generatedFor("java"), scratch()];
    const filesIn = (folder, pattern) =>
      fs.readdirSync(folder, { recursive: true }).filter((name) => pattern.test(name));
    execFileSync(javac, ["-d", classes, ...filesIn(out, /\.java$/)], { cwd: out });
    const javap = path.join(path.dirname(fs.realpathSync(javac)), "javap");
    const listing = execFileSync(javap, ["-public", ...filesIn(classes, /\.class$/).sort()], {
      cwd: classes,
      encoding: "utf8",
    });
    const publicClasses = listing
      .match(/^public [^]*?^\}/gm)
      // Only generated code uses these.
      .filter((text) => !/^.* fixrec\.(Protocol|Slots)\$\w+\b.*\{/.test(text))
      .join("\n")
      .replace(/\bjava(\.[a-z]+)+\.|synchronized /g, "")
      .replace(/^.* (equals|hashCode|toString)\(.*\n/gm, "");
    await expect(`${publicClasses}\n`).toMatchFileSnapshot("promised/java.txt");
  }, 60_000);
});
