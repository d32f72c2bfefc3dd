// Follows the first steps of the pages on C, Java and Python.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { codecFromLayout } from "fixrec";
import { RecordFile } from "fixrec/node";
import { expect, test } from "vitest";
import { layoutsOf } from "../support/layouts.js";
import { scratch, write } from "../support/project.js";
import { describeWithTool } from "../support/tools.js";
import { blocksOf, schemasOf, snippet } from "./manual.js";
import { runCommands } from "./running.js";

const JAVAC_FLAGS = ["-J-XX:TieredStopAtLevel=1", "-sourcepath", "src/main/java", "-d", "classes"];
const output = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" });

function projectOf(page, heading) {
  const [{ file, code }] = schemasOf(page);
  const folder = scratch({ [file]: code });
  runCommands(folder, snippet(page, heading, "sh"));
  return folder;
}

describeWithTool(["gcc"], "the page on C", (gcc) => {
  test("has a program that runs", () => {
    const folder = projectOf("docs/c.md", "C and C++");
    const main = write(folder, "main.c", snippet("docs/c.md", "C and C++", "c"));
    output(folder, gcc, "-std=c11", "-Wall", "-Werror", main, "-o", "main");
    expect(output(folder, path.join(folder, "main"))).toBe("ACME\n");
  });

  test("reads an older version, and maps a file of any version", () => {
    const { code } = schemasOf("docs/c.md").find(({ file }) => file === "order.fixrec");
    const folder = scratch();
    const store = (name, text, value, options) => {
      write(folder, "order.fixrec", text);
      runCommands(folder, "fixrec generate order.fixrec --target c --out gen");
      const { Order } = layoutsOf(text, scratch());
      const records = RecordFile.create(path.join(folder, name), codecFromLayout(Order), options);
      for (let id = 1; id <= 200; id++) records.append({ ...value, id });
      records.close();
    };
    store("old", "version 1; record Order { id: u16; item: string(4); }", { item: "tea" });
    store("new", code, { item: "milk", lots: 3 }, { checksums: false });
    const run = (source, ...files) => {
      output(
        folder,
        gcc,
        "-std=c11",
        "-Wall",
        "-Werror",
        write(folder, "main.c", source),
        "-o",
        "main",
      );
      return files.map((name) => {
        const { stdout, stderr } = spawnSync(path.join(folder, "main"), [name], { cwd: folder });
        return `${stdout}${stderr}`.trim();
      });
    };
    const statements = snippet("docs/c.md", "Older versions", "c");
    const program = `#include <stdio.h>\n#include "gen/order.h"\nint main(void) { ${statements} }`;
    expect(run(program, "")).toEqual(["7 tea 1"]);

    const old = fs.readFileSync(path.join(folder, "old"));
    write(folder, "cut", old.subarray(0, -1));
    write(folder, "foreign", Buffer.from(old).fill(0, 56, 64));
    write(folder, "crashed", Buffer.from(old).fill(1, 64, 65));
    runCommands(folder, "fixrec pack old packed");
    const recipe = snippet("docs/c.md", "Reading a record file", "c");
    expect(run(recipe, "old", "new", "cut", "foreign", "crashed", "packed", "main.c")).toEqual([
      "127 tea 1",
      "127 milk 3",
      "cut: the file is cut off",
      "foreign: not a recorded version of Order",
      "crashed: a commit is unfinished",
      "packed: not a plain file",
      "main.c: not a record file",
    ]);
  });
});

describeWithTool(["javac"], "the page on Java", (javac) => {
  test("has a story that runs, through two versions", () => {
    const page = "docs/java.md";
    const folder = projectOf(page, "Java");
    function run(...headings) {
      const statements = headings.map((heading) => `{ ${snippet(page, heading, "java")} }`);
      const program = `
        import com.example.feed.Trade; import com.example.feed.fixrec.RecordFile;
        import java.math.BigDecimal; import java.nio.ByteBuffer; import java.nio.file.Path;
        class Main { public static void main(String[] args) throws Exception { ${statements.join("")} } }`;
      const main = write(folder, "Main.java", program);
      output(folder, javac, ...JAVAC_FLAGS, main);
      return output(folder, "java", "-cp", "classes", "Main").trim().split(/\r?\n/);
    }
    expect(run("Java", "Buffers")).toEqual(["127", "ACME"]);
    write(folder, "trade.fixrec", snippet(page, "A second version", "fixrec"));
    runCommands(folder, snippet(page, "Java", "sh"));
    expect(run("A second version")).toEqual(["101.2500 XNYS"]);
  }, 60_000);

  test("has a server that answers a call", () => {
    const { code } = schemasOf("docs/java.md").find(({ file }) => file === "store.fixrec");
    const folder = scratch({ "store.fixrec": code });
    runCommands(folder, snippet("docs/java.md", "Java", "sh").replace("trade.", "store."));
    const [imports, serve] = snippet("docs/java.md", "Protocols", "java").split("\n\n");
    const program = `
      ${imports} import com.example.feed.Store; import java.io.*; import java.net.*; import java.util.Map;
      class Main {
        ${serve}
        public static void main(String[] args) throws IOException {
          ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
          Socket client = new Socket(server.getInetAddress(), server.getLocalPort());
          Peer<Store> peer = new Peer<>(Store.PROTOCOL);
          peer.receive(peer.hello());
          client.getOutputStream().write(peer.hello());
          client.getOutputStream().write(peer.send(new Store.GetCall(peer.nextCallId(), "ann")));
          client.shutdownOutput();
          try (Socket socket = server.accept()) { serve(socket, Map.of("ann", 3L)); }
          client.getInputStream().skipNBytes(peer.hello().length);
          System.out.print(peer.receive(client.getInputStream().readAllBytes()));
        }
      }`;
    const main = write(folder, "Main.java", program);
    output(folder, javac, ...JAVAC_FLAGS, main);
    expect(output(folder, "java", "-cp", "classes", "Main")).toBe("[GetReply[id=0, value=3]]");
  });
});

describeWithTool(["python3"], "the page on Python", (python) => {
  test("has a story in which each program prints what its comments say", () => {
    const folder = scratch();
    const printed = [];
    const story = blocksOf("docs/python.md").filter(({ heading }) => heading === "Python");
    for (const { language, file, code } of story) {
      if (language === "fixrec") {
        write(folder, file, code);
        runCommands(folder, snippet("docs/python.md", "Python", "sh"));
      } else if (language === "python") {
        const lines = output(folder, python, "-B", write(folder, "main.py", code));
        printed.push(...lines.trim().split(/\r?\n/));
      }
    }
    expect(printed).toHaveLength(3);
    expect(printed).toEqual(story.flatMap(({ code }) => code.match(/(?<=# )Trade\(.*/g) ?? []));
  });

  test("has a client that gets its answer", () => {
    const { file, code } = schemasOf("docs/python.md").find(({ file }) => file === "store.fixrec");
    const folder = scratch({ [file]: code });
    runCommands(folder, `npx fixrec generate ${file} --target python --out generated`);
    const program = `${snippet("docs/python.md", "Protocols", "python")}
class Server:
    peer = StorePeer()
    unread = peer.hello()
    def sendall(self, data):
        for call in self.peer.receive(data):
            self.unread += self.peer.send(StoreNotice(call.value))
            self.unread += self.peer.send(StoreGetReply(call.id, 5))
    def recv(self, size):
        chunk, self.unread = self.unread, b""
        return chunk
print(get(Server(), "ann"))`;
    expect(output(folder, python, write(folder, "main.py", program))).toBe("ann\n5\n");
  });
});
