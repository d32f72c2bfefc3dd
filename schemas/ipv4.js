// The two conversions behind `Ipv4` in custom.fixrec.
import { isIPv4 } from "node:net";

/** @param {string} address */
export function toWire(address) {
  if (!isIPv4(address)) throw new RangeError(`${address} is not an IPv4 address`);
  return Uint8Array.from(address.split("."), Number);
}

/** @param {Uint8Array} octets */
export function fromWire(octets) {
  return octets.join(".");
}
