import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { seed, write } from "../support/project.js";
import { printSchema, randomSchema } from "../support/random-schema.js";
import { describeWithTool } from "../support/tools.js";
import { project } from "./python/support.js";

const CHECK_TIME = 120_000;

const HIDING = `bool builtins bytes classmethod cls dataclasses datetime decimal dict enum float int
  list self str struct typing uuid Awkward Money Side Choice _outer_int _outer_Money`.split(/\s+/);
const TYPES = `u8 f32 bool string(2) bytes(2) uuid date timestamp decimal(4,2) [u8;2] [Money;..2]
  Money Side?`.split(/\s+/);
const typed = TYPES.map((type, i) => `f${i}: ${type};`).join(" ");

const AWKWARD = `import { Money, Note } from "./money.fixrec";
const _outer_str = 1;
enum Side : u8 { name, value, real, imag, numerator, denominator, conjugate, to_bytes, from_bytes,
  bit_length, bit_count, as_integer_ratio, is_integer, int }
record kind { a: u8; }
union Choice : u8 { kind: kind; none; ${typed} }
record Awkward { ${HIDING.map((name) => `${name}: u8;`).join(" ")} ${typed} choice: Choice; }
record Again { bytes: u64; uuid: uuid; Money: Money; ${typed} }
record tail { note: Note; }
record size_at { size_of: bytes(..); _Tail: [tail; ..]; }
record _Tail { bytearray: [bit; ..]; ${HIDING.map((name) => `${name}: string(..);`).join(" ")} }
union Open : u8 { a: size_at; b: [string(..)?; ..]; c: string(..) @encoding(windows1252); }`;

const PROGRAM = `from out.awkward import Again
value = Again.deserialize(b"")
reveal_type((value.bytes, value.uuid, value.Money, value.f4, value.serialize()))
`;

describeWithTool(["mypy"], "mypy --strict", (mypy) => {
  function check(cwd, ...targets) {
    const { stdout, stderr } = spawnSync(mypy, ["--strict", ...targets], { cwd, encoding: "utf8" });
    return (stdout + stderr).trim().split("\n");
  }
  const success = expect.stringMatching(/^Success/);
  const schemas = {
    "awkward.fixrec": AWKWARD,
    "money.fixrec": "record Money { cents: u8; } record Note { text: string(..); }",
  };

  test(
    `passes on random schemas (seed ${seed}), and on awkward names on the module path`,
    async () => {
      const random = [0, 1, 2].map((i) => [
        `r${i}.fixrec`,
        printSchema(randomSchema(seed + i, 50, { tails: i > 0 })),
      ]);
      const folder = await project({ ...schemas, ...Object.fromEntries(random) });
      expect(check(path.join(folder, "out"), ".")).toEqual([success]);
    },
    CHECK_TIME,
  );

  test(
    "passes on a package, whose fields have their true types",
    async () => {
      const order = 'import { Again } from "../awkward.fixrec"; record Order { Again: Again; }';
      const folder = await project({ ...schemas, "shop/order.fixrec": order });
      write(folder, "main.py", PROGRAM);
      const types = "int, uuid.UUID, out.money.Money, bytes, bytes";
      const said = check(folder, "-p", "out", "-m", "main").map((line) =>
        line.replaceAll("builtins.", ""),
      );
      expect(said).toEqual([expect.stringContaining(types), success]);
    },
    CHECK_TIME,
  );
});
