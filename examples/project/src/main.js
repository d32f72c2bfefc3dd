import { deserializeTrade, serializeTrade } from "./generated/trade.js";

const bytes = serializeTrade({ id: 7, side: "sell", price: "19.99" });
const { side, price } = deserializeTrade(bytes);
console.log(`${bytes.length} bytes: ${side} at ${price}`);
