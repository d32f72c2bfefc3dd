// An array of `bit` is an array of booleans in the program, and one bit each on the wire.
import { deserializeSieve, serializeSieve } from "./generated/flags.js";

const isPrime = Array.from({ length: 1000 }, (_, number) => number >= 2);
for (let factor = 2; factor * factor < isPrime.length; factor++) {
  for (let multiple = factor * factor; multiple < isPrime.length; multiple += factor) {
    isPrime[multiple] = false;
  }
}

const bytes = serializeSieve({ isPrime });
console.log(`${isPrime.length} flags take ${bytes.length} bytes.`);
console.log(`The first byte is ${bytes[0].toString(2)}, for 7, 5, 3 and 2.`);

const primes = deserializeSieve(bytes).isPrime.flatMap((flag, number) => (flag ? [number] : []));
console.log(`${primes.length} flags are set, and the last is ${primes.at(-1)}.`);
