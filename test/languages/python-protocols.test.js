import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Peer } from "fixrec";
import { generate } from "fixrec/compiler";
import { expect, test } from "vitest";
import { generated, hex, scratch, seed, write } from "../support/project.js";
import { Random } from "../support/random-source.js";
import { randomValue } from "../support/random-value.js";
import { describeWithTool } from "../support/tools.js";
import { canonical, driver, fixture, project, randomProtocol, run } from "./python/support.js";

const SLOW = 120_000;

/** Each name that is generated for a protocol meets one of a schema's. */
const AWKWARD = {
  "shop.fixrec": `
    import { Far } from "./deep/far.fixrec";
    record ShopItem { a: u8; } record ShopPeer { a: u8; } record id { a: u8; } record tail { a: u8; }
    record Failure { a: u8; } record KIND { a: u8; } record _append { a: string(..); }
    protocol Shop {
      item: ShopItem = 1; Item: ShopPeer = 2; get: id -> KIND = 3; get_call: Failure = 4;
      far: Far = 5; long: [tail; ..] = 6; _: _append = 7; text: string(..) = 8;
    }
    protocol from { class = 1; }
    protocol N { AME = 1; }`,
  "deep/far.fixrec": `
    import { ShopItem } from "../shop.fixrec";
    record Far { a: u8; }
    protocol Back { item: ShopItem = 1; }`,
  "shop_protocols.fixrec": "record Mine { a: u8; }",
  "fixrec_peer.fixrec": "record Ours { a: u8; }",
};

/** Gives each message, and each call with its reply, a few times over. */
function randomMessages({ layout }, random) {
  const valueOf = (type) => {
    const types = { ...layout.types, "": { kind: "record", fields: [{ name: "value", type }] } };
    return type && randomValue({ name: "", types }, random);
  };
  const { arms } = layout.types[layout.name];
  return [...arms, ...arms, ...arms].flatMap(({ name: kind, type, reply }) => {
    if (!reply) return [[{ kind, ...valueOf(type) }, type]];
    const id = random.integer(0, 2 ** 32 - 1);
    return [
      [{ kind, call: id, ...valueOf(type) }, type],
      [{ kind, reply: id, ...valueOf(reply.type) }, reply.type],
    ];
  });
}

describeWithTool(["python3"], "a protocol in Python", (python) => {
  test("has the bytes that were worked out by hand, and refuses bad ones", async () => {
    const cwd = path.join(await project({ "schema.fixrec": fixture("peer-cases.fixrec") }), "out");
    write(cwd, "peer_cases.py", fixture("peer_cases.py"));
    const { stderr } = spawnSync(python, ["-B", "-m", "unittest", "peer_cases"], { cwd });
    expect(String(stderr)).toMatch(/Ran 10 tests.*\s+OK\s*$/);
  });

  test.each([0, 1, 2])(
    `has TypeScript's frames for a random protocol (seed ${seed} + %i)`,
    async (i) => {
      const text = randomProtocol(seed + i, { tails: i > 0 });
      const { Wire } = await generated(text);
      const out = path.join(await project({ "schema.fixrec": text }), "out");
      write(out, "driver.py", driver);
      const [caller, answerer] = [new Peer(Wire), new Peer(Wire)];
      for (const peer of [caller, answerer]) peer.receive(caller.hello());
      const messages = randomMessages(Wire, new Random(seed + i));
      const frames = messages.map(([message]) => {
        const [from, to] = "reply" in message ? [answerer, caller] : [caller, answerer];
        const frame = from.send(message);
        to.receive(frame);
        return hex(frame);
      });
      const hello = hex(caller.hello());
      const result = run(python, out, fixture("echo.py"), [hello, ...frames]);
      expect(result.hello).toBe(hello);
      messages.forEach(([{ value }, type], at) => {
        const expected = type ? canonical(Wire.layout, value, type) : null;
        // The bits of a NaN are open.
        const frame = JSON.stringify(expected).includes('"NaN"') ? expect.any(String) : frames[at];
        expect(result.echoes[at]).toEqual([expected, frame]);
      });
    },
    SLOW,
  );

  test("gives way to the schemas' names, and may use types in a cycle", async () => {
    const program = `
import json
from out import fixrec_peer, fixrec_peer_, shop, shop_protocols, shop_protocols_ as new
from out.deep.far_protocols import BackItem, BackPeer
def frames(peer, *messages):
    peer.receive(peer.hello())
    data = b"".join(map(peer.send, messages))
    assert peer.receive(data) == list(messages)
    return data.hex()
print(json.dumps([
    fixrec_peer.__all__, shop_protocols.__all__, new.__all__,
    frames(new.ShopPeer_(), new.ShopItem_(shop.ShopItem(9)), new.ShopGetCall(1, shop.id(8))),
    frames(new.ShopPeer_(), new.ShopText("a"), fixrec_peer_.Cancel("get", 1)),
    frames(new.NPeer(), new.NAME_()),
    frames(BackPeer(), BackItem(shop.ShopItem(7))),
]))`;
    const names = `Shop ShopPeer_ ShopItem_ ShopItem__ ShopGetCall ShopGetReply ShopGetCall_ ShopFar
      ShopLong Shop_ ShopText from_ fromPeer fromClass N NPeer NAME_`;
    expect(run(python, await project(AWKWARD), program)).toEqual([
      ["Ours"],
      ["Mine"],
      names.split(/\s+/),
      "0100090300000100000008",
      "08000000000001000000010000006103000501000000",
      "0100",
      "010007",
    ]);
  });
});

describeWithTool(["mypy"], "a protocol under mypy --strict", (mypy) => {
  test(
    "passes as a package and on the module path, and types its messages",
    async () => {
      const folder = await project({
        ...AWKWARD,
        "store.fixrec": fixture("peer-cases.fixrec"),
        "wire.fixrec": randomProtocol(seed, { tails: true }),
      });
      const check = (cwd, ...targets) =>
        spawnSync(mypy, ["--strict", ...targets], { cwd, encoding: "utf8" }).stdout;
      const program = `from out.store_protocols import StoreGetReply, StorePeer
for message in StorePeer().receive(b""):
    if isinstance(message, StoreGetReply):
        text: str = message.value
StorePeer().send("get")`;
      write(folder, "main.py", program);
      expect(check(folder, "-p", "out", "-m", "main").match(/^\S+(?= error)/gm)).toEqual([
        "main.py:4:",
        "main.py:5:",
      ]);
      expect(check(path.join(folder, "out"), "--explicit-package-bases", ".")).toMatch(/^Success/);
    },
    SLOW,
  );
});

async function generateIn(folder, input = "chat.fixrec") {
  const out = path.join(folder, "out");
  const { warnings } = await generate(path.join(folder, input), { out, target: "python" });
  return {
    codes: warnings.map(({ code }) => code),
    files: fs
      .readdirSync(out)
      .filter((name) => name.endsWith(".py"))
      .sort(),
  };
}

const CHAT = "record Say { a: u8; } protocol Chat { say: Say = 1; }";

test.each(["chat_protocols.py", "fixrec_peer.py"])(
  "a protocol is left out of Python rather than replace the user's %s",
  async (name) => {
    const folder = scratch({ "chat.fixrec": CHAT, [`out/${name}`]: "mine = 1\n" });
    expect(await generateIn(folder)).toEqual({ codes: ["FX706"], files: ["chat.py", name] });
    expect(fs.readFileSync(path.join(folder, "out", name), "utf8")).toBe("mine = 1\n");
  },
);

test("a protocol is left out of Python rather than replace another run's module", async () => {
  const folder = scratch({ "chat.fixrec": CHAT, "chat_protocols.fixrec": "record A { a: u8; }" });
  const { files } = await generateIn(folder, "chat_protocols.fixrec");
  expect(await generateIn(folder)).toEqual({ codes: ["FX706"], files: ["chat.py", ...files] });
});

test("a protocol that Python cannot name is left out, and its old module is removed", async () => {
  const folder = scratch({ "chat.fixrec": CHAT });
  const all = ["chat.py", "chat_protocols.py", "fixrec_peer.py"];
  expect(await generateIn(folder)).toEqual({ codes: [], files: all });
  write(folder, "chat.fixrec", CHAT.replace("Chat", "__Chat"));
  expect(await generateIn(folder)).toEqual({ codes: ["FX706"], files: all.toSpliced(1, 1) });
});
