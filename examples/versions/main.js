// One record through three versions: the bytes of each read as today's Customer.
import { atVersion, deserializeTagged, serializeTagged } from "fixrec";
import { Customer } from "./generated/customer.js";

// What the programs of each version stored.
const stored = [
  { version: 1, hex: "0100" + "4164610000000000" + "35353531" },
  { version: 2, hex: "02000000" + "4772616365000000" + "01" },
  { version: 3, hex: "01" + "70110100" + "4b6174686572696e65000000" },
];
for (const { version, hex } of stored) {
  const codec = atVersion(Customer, version, { allowLoss: false });
  console.log(
    `Version ${version}, ${codec.size} bytes:`,
    codec.deserialize(Buffer.from(hex, "hex")),
  );
}

// A tagged message says which layout it has, so its reader need not know.
const version2 = atVersion(Customer, 2, { allowLoss: false });
const message = serializeTagged(version2, { tier: "gold", id: 4, fullName: "Edsger" });
console.log(`Tagged, ${message.length} bytes:`, deserializeTagged(Customer, message));

// Version 2 has room for eight bytes of a name. Without `allowLoss: false`, this one would be cut.
try {
  version2.serialize({ tier: "gold", id: 3, fullName: "Katherine" });
} catch (error) {
  console.log(`Writing version 2: ${error.code} at ${error.path}`);
}

// Version 1 had a field with no default, so today's value cannot fill it.
try {
  atVersion(Customer, 1).serialize({ tier: "basic", id: 5, fullName: "Alan" });
} catch (error) {
  console.log(`Writing version 1: ${error.code}`);
}
