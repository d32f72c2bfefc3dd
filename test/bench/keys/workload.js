export const schema = new URL("customers.fixrec", import.meta.url);

const NAMES = ["ann", "bob", "carmen", "dmitri", "eve", "farid", "grace", "hiroshi"];
const HOSTS = ["example.com", "example.org", "mail.example.net"];
const COMPANIES = 50_000;

/** Gives each 32-bit number a different one, in no order. */
function scrambled(number) {
  const mixed = Math.imul(number ^ (number >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 0;
}

export function customerAt(index) {
  const number = scrambled(index + 1);
  const digits = (number >>> 16).toString(36) + "." + (number & 0xffff).toString(36);
  return {
    email: `${NAMES[number % NAMES.length]}.${digits}@${HOSTS[number % HOSTS.length]}`,
    company: (number % COMPANIES) | 0,
    joinedAt: 1.7e12 + 1000.5 * index,
    visits: index % 1000,
  };
}
