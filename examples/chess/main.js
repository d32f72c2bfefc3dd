// An enum of four bits packs two squares into each byte.
import { deserializeBoard, serializeBoard } from "./generated/chess.js";

const AFTER_E4 = [
  "rnbqkbnr",
  "pppppppp",
  "........",
  "........",
  "....P...",
  "........",
  "PPPP.PPP",
  "RNBQKBNR",
];

const squares = [...AFTER_E4.join("")].map((letter) => (letter === "." ? "empty" : letter));
const bytes = serializeBoard({ squares });
console.log(`${squares.length} squares take ${bytes.length} bytes:`);
console.log(Buffer.from(bytes).toString("hex"));

const letters = deserializeBoard(bytes).squares.map((name) => (name === "empty" ? "." : name));
for (let start = 0; start < letters.length; start += 8) {
  console.log(letters.slice(start, start + 8).join(" "));
}
