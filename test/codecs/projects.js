// Schemas of several files, or of awkward names, that are both type-checked and run.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { generate } from "fixrec/compiler";
import { scratch } from "../support/project.js";

/** Generates `files` into the folder `out` beside them. */
export async function project(files, options = {}) {
  const folder = scratch(files);
  const out = path.join(folder, "out");
  const { changed } = await generate(folder, { out, target: "js", ...options });
  const load = (name) => import(pathToFileURL(path.join(out, name)).href);
  return { folder, written: changed, load };
}

const MEMBER_NAMES =
  `type version pad bits delete constructor prototype toString valueOf length class
  new get set static value view at bytes offset target i error kind then _`.split(/\s+/);
const RECORD_NAMES = `Record Map Error Math Number String Symbol Promise Codec Definition Layout
  Partial Readonly NaN B T value view at offset target i error item count zero integer
  layout types _`.split(/\s+/);

export const AWKWARD = {
  memberNames: MEMBER_NAMES,
  recordNames: RECORD_NAMES,
  files: {
    "awkward.fixrec": `
      enum Words : u8 { ${MEMBER_NAMES.join(", ")} }
      open enum OpenWords : u8 { ${MEMBER_NAMES.join(", ")} }
      union Arms : u8 { ${MEMBER_NAMES.map((name) => `${name}: u8;`).join(" ")} }
      union Bare : u8 { only; }
      record Fields { ${MEMBER_NAMES.map((name) => `${name}: u8;`).join(" ")} }
      ${RECORD_NAMES.map((name) => `record ${name} { word: Words; }`).join("\n")}
      record All { ${RECORD_NAMES.map((name) => `${name}: [${name}?; ..2];`).join(" ")} }`,
  },
};

/** `main` reaches two records named Point and two enums named Unit, through other files. */
export const IMPORTS = {
  "main.fixrec": `
    import { Spot, Units } from "./lib/middle.fixrec";
    import { Box } from "./lib/box.fixrec";
    enum Unit : u8 { inch = 9 }
    record Point { spot: Spot; units: Units @endian(big); box: Box; unit: Unit; }`,
  "lib/middle.fixrec": `
    import { Point, Unit } from "./deep/point.fixrec";
    type Spot = Point;
    type Units = [Unit; 2];`,
  "lib/box.fixrec": `
    import { Point } from "./deep/point.fixrec";
    record Box { corner: Point; }`,
  "lib/deep/point.fixrec": `
    endian big;
    enum Unit : u16 { mm = 1, cm }
    record Point { x: u16; }`,
  "constants.fixrec": "const UNUSED = 1;",
};

/** The custom module itself calls a codec, while another one is at work. */
export const CUSTOM = {
  "host.fixrec": `
    import { Ip } from "./types/address.fixrec";
    record Host { port: u16; address: Ip; others: [Ip; ..2]; gateway: Ip?; ttl: u8; }
    union Target : u8 { address: Ip; }`,
  "types/address.fixrec": `type Ip = u32 @endian(big) @custom("./ip.js");`,
  "word.fixrec": "record Word { n: u32 @endian(big); }",
  "types/ip.js": `
    import { Word } from "../out/word.js";
    export function toWire(octets) {
      if (octets.length !== 4) throw new RangeError("four octets, please");
      return Word.deserialize(Uint8Array.from(octets)).n;
    }
    export function fromWire(n) {
      if (n === 0) throw new RangeError("no address");
      return [...Word.serialize({ n })];
    }`,
  "types/ip.d.ts": `
    export function toWire(octets: number[]): number;
    export function fromWire(n: number): number[];`,
};

/** `@custom` over each kind of type, through a module that boxes the wire value. */
export const BOXED = {
  "boxed.fixrec": `
    enum Level : u2 { low, high }
    record Inner { n: u8; }
    type Small = Level @custom("./box.js");
    type Maybe = u8? @custom("./box.js");
    type Row = [u16; ..2] @typed @custom("./box.js");
    type Whole = Inner @custom("./box.js");
    type Twice = Whole @custom("./box.js");
    record Boxed {
      bits u8 { small: Small; pad(6); }
      packed: [Small; 2];
      maybe: Maybe;
      row: Row;
      twice: Twice?;
    }`,
  "box.js": `
    export const toWire = ({ boxed }) => boxed;
    export const fromWire = (boxed) => ({ boxed });`,
};
