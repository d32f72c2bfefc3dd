import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { scratch } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";
import { COMPILE_TIME, compileAndRun, COMPILERS, headersOf } from "./c-compile.js";

const STORE = `
  version 3;
  protocol Store { get: string(16) -> u32? = 1; clear -> () = 2; note: string(..) = 4; bye = 258; }`;

/** The protocols' constants meet a type, a constant, a field, each other and a system's macro. */
const SCHEMAS = {
  "store.fixrec": STORE,
  "shop.fixrec": `
    record Shop_item { Shop_NAME: u8; }
    protocol Shop { item: u32 = 7; SIZE = 8; far = 9; }
    const PATH_SEP = 41;
    protocol PATH { MAX = 5; SEP = 6; }`,
  "user.fixrec": `
    import { Shop_item } from "./shop.fixrec";
    const Shop_far = 40;
    record User { item: Shop_item; }`,
};

const NUMBERS = {
  Store_VERSION: 3,
  Store_SIZE: 23,
  Store_get: 1,
  Store_get_SIZE: 23,
  Store_get_REPLY_SIZE: 12,
  Store_clear_SIZE: 7,
  Store_clear_REPLY_SIZE: 7,
  Store_note_SIZE: 10,
  Store_bye: 258,
  Store_bye_SIZE: 2,
  Shop_item_: 7,
  Shop_item_SIZE: 1,
  Shop_item_SIZE_: 6,
  Shop_SIZE: 8,
  Shop_SIZE_: 6,
  Shop_far: 40,
  Shop_far_: 9,
  PATH_MAX: 4096,
  PATH_MAX_: 5,
  PATH_SEP_: 41,
  PATH_SEP__: 6,
};

for (const { command, flags } of COMPILERS) {
  describeWithTool([command], `a protocol in ${command}`, (compiler) => {
    test(
      "has its name, fingerprint, numbers and sizes, which give way to other names",
      async () => {
        const prints = Object.keys(NUMBERS).map((name) => `printf("${name} %d\\n", ${name});`);
        const source = `
          #include <stdio.h>
          #define PATH_MAX 4096
          #define PATH_SEP 47
          #include "store.h"
          #include "user.h"
          int main(void) { puts(Store_NAME); puts(Store_FINGERPRINT); ${prints.join(" ")} }\n`;
        const output = compileAndRun(compiler, flags, await headersOf(SCHEMAS), source);
        expect(output.trim().split("\n")).toEqual([
          "Store",
          layoutsOf(STORE, scratch()).Store.fingerprint,
          ...Object.entries(NUMBERS).map((entry) => entry.join(" ")),
        ]);
      },
      COMPILE_TIME,
    );
  });
}
