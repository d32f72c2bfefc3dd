// Generated names that are also the macros of system headers.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { scratch, write } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";

const WARNINGS = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-D_GNU_SOURCE"];
const COMPILE_TIME = 120_000;
const SYSTEM = `arpa/inet dirent errno fcntl getopt ifaddrs inttypes limits math net/if netdb
  netinet/in netinet/ip_icmp signal stdio sys/param sys/stat termios unistd`
  .split(/\s+/)
  .map((name) => `#include <${name}.h>\n`)
  .join("");
const OURS = '#include "s.h"\n';

const SCHEMA = `const PATH_MAX = 7; const MAX = 9; const EIO = 0x1_0000_0000;
enum AF : u8 { INET = 77 }
record ECHO { a: u8; }
record Entry { st_mtime: u8; h_addr: u8; d_fileno: u8; MIN: u8; echo: ECHO; }
record Both { si_pid: u8; si_pid_: u8; }
union Event : u8 { sa_handler: u8; s6_addr: u8; }`;

for (const [command, ...flags] of [
  ["gcc", "-std=c11"],
  ["g++", "-std=c++17", "-x", "c++"],
]) {
  describeWithTool([command], `system macros under ${command}`, (compiler) => {
    async function run(schema, head, body = "") {
      const folder = scratch({ "s.fixrec": schema });
      await generate(folder, { out: folder, target: "c" });
      const main = `${head}#include <stdio.h>\nint main(void) { ${body} return 0; }\n`;
      const program = path.join(folder, "main");
      execFileSync(compiler, [...WARNINGS, ...flags, write(folder, "main.c", main), "-o", program]);
      return execFileSync(program, { encoding: "utf8" });
    }
    const decoded = (type) =>
      `${type} v; if (${type}_decode(&v, (const uint8_t *)"\\1\\2\\3\\4\\5", 5, NULL)) return 1;`;
    const print = (...values) =>
      values.map((value) => `printf("%ld ", (long)(${value}));`).join("");

    test(
      "a field can be named as any macro, before and after the headers",
      async () => {
        const macros = execFileSync(compiler, [...flags, "-D_GNU_SOURCE", "-dM", "-E", "-"], {
          input: SYSTEM,
          encoding: "utf8",
        });
        const names = [...macros.matchAll(/^#define ([A-Za-z]\w*)/gm)].map(([, name]) => name);
        expect(names).toEqual(expect.arrayContaining(["st_mtime", "EINVAL"]));
        const records = [];
        while (names.length > 0) {
          const fields = names.splice(0, 100).map((name) => `${name}: u8;`);
          records.push(`record Part${records.length} { ${fields.join(" ")} }`);
        }
        const use = `${decoded("Last")} ${print("v.last")}`;
        const schema = `${records.join("\n")} record Last { last: u8; }`;
        expect(await run(schema, SYSTEM + OURS, use)).toBe("1 ");
        expect(await run(schema, OURS + SYSTEM, use)).toBe("1 ");
      },
      COMPILE_TIME,
    );

    test(
      "without the headers, every name is the schema's",
      async () => {
        const body = `Entry v = {1, 2, 3, 4, {5}}; ECHO e = v.echo;
          ${print("v.st_mtime", "v.h_addr", "v.d_fileno", "e.a", "PATH_MAX", "AF_INET")}`;
        expect(await run(SCHEMA, OURS, body)).toBe("1 2 3 5 7 77 ");
      },
      COMPILE_TIME,
    );

    test(
      "after them, a hidden name has `_` added, and the macros keep their meaning",
      async () => {
        const body = `{ ${decoded("Entry")} ECHO_ e = v.echo;
            ${print("v.st_mtime_", "v.h_addr_", "v.d_fileno", "v.MIN", "e.a")} }
          { ${decoded("Both")} ${print("v.si_pid__", "v.si_pid_")} }
          { ${decoded("Event")} ${print("v.value.s6_addr_")} }
          struct stat status; status.st_mtime = 6;
          ${print("status.st_mtime", "PATH_MAX_", "PATH_MAX > 7", "MAX", "MAX(1, 2)")}
          ${print("AF_INET_", "AF_INET", "EIO_ >> 32")}`;
        const both = `${decoded("Both")} ${print("v.d_fileno_", "v.d_ino")}`;
        expect(await run("record Both { d_fileno: u8; d_ino: u8; }", SYSTEM + OURS, both)).toBe(
          "1 2 ",
        );
        expect(await run(SCHEMA, SYSTEM + OURS, body)).toBe("1 2 3 4 5 1 2 2 6 7 1 9 2 77 2 1 ");
      },
      COMPILE_TIME,
    );
  });
}
