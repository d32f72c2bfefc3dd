import path from "node:path";
import { expect, test } from "vitest";
import { project } from "../codecs/projects.js";
import { typeErrors } from "../support/type-errors.js";

const FILES = {
  "order.fixrec": `open enum Status : i8 { paid = 5, constructor = -1, names }
    record Order { id: u64; status: Status; }`,
  "use.ts": `
    import { fromJson, type JsonValue, toJson } from "fixrec";
    import { Order, Status } from "./out/order.js";
    export const first: "paid" = Status.names[0];
    export const menu: readonly Status[] = Status.names;
    export const five: 5 = Status.numbers.paid;
    export const numbers: number[] = Status.names.map((name) => Status.numbers[name]);
    // @ts-expect-error There is no such member.
    Status.numbers.lost;
    // @ts-expect-error The list is read-only.
    Status.names.push("paid");
    export const order: Order = fromJson(Order, JSON.parse("{}"));
    export const json: JsonValue = toJson(Order, order);
    // @ts-expect-error The id is a bigint.
    toJson(Order, { id: 1, status: "paid" });`,
};

test("an enum lists its names in the schema's order, with their numbers", async () => {
  const { Status } = await (await project(FILES)).load("order.js");
  expect(Status).toEqual({
    names: ["paid", "constructor", "names"],
    numbers: { paid: 5, constructor: -1, names: 0 },
  });
});

test.each(["ts", "js"])("an enum's names and JSON are typed, for the target %s", async (target) => {
  const { folder } = await project(FILES, { target });
  expect(typeErrors([path.join(folder, "use.ts")])).toEqual([]);
});
