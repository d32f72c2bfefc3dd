// The schema and the records of test/fixtures/keys. Each way to encode a value is in a key.

export const SCHEMA = `
  enum Tier: i16 { gold = 300, basic = -2 }
  record Member @index(city, age) @index(tier, active, joined) @index(balance, seen, id, code, photo) {
    email: string(..) @unique; city: string(24)?; age: i16; tier: Tier; active: bool; joined: date;
    balance: decimal(7, 2) @stored(comp3); seen: timestamp; id: uuid; code: bytes(2); photo: bytes(..);
  }`;

export const member = (n) => ({
  email: `m${n}@example.com`,
  city: ["Oslo", null, "Évora", "香港"][n % 4],
  age: 30 - (n % 50),
  tier: n % 3 === 0 ? "basic" : "gold",
  active: n % 2 === 0,
  joined: `1970-01-1${n % 10}`,
  balance: `${(n % 7) - 3}.25`,
  seen: new Date(1000 * (n % 5)),
  id: `00000000-0000-4000-8000-${String(n).padStart(12, "0")}`,
  code: Uint8Array.of(n % 256, 255),
  photo: Uint8Array.of(0, 1, 2).subarray(n % 4),
});

/** One commit wrote 300 records, a second replaced record 1, and a third appended the last two. */
export const MEMBERS = [...Array(302).keys()].with(1, 1002).map(member);

/** The schema and the records of the fixtures that have keys and no tails. */
export const TALLY = "record Tally { id: u32 @unique; group: i8 @index; }";
export const TALLIES = Array.from({ length: 40 }, (_, n) => ({ id: 1000 - n, group: (n % 3) - 1 }));
