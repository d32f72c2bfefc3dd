// Nested records, a bounded list, an optional, and money that is never rounded.
import { deserializeOrder, Order, serializeOrder } from "./generated/order.js";

const pencils = { product: "pencil", quantity: 3, price: "0.1" };
// As a floating-point number, this price would lose its cents.
const moon = { product: "the moon", quantity: 1, price: "9999999999999999.99" };
const order = { id: 7, status: "paid", discount: null, lines: [pencils, moon] };

const { id, status, discount, lines } = deserializeOrder(serializeOrder(order));
console.log(`Order ${id} takes ${Order.size} bytes: ${status}, discount ${discount ?? "none"}`);
for (const line of lines) console.log(`${line.quantity} x ${line.product} at ${line.price}`);

for (const mistake of [{ quantity: 70000 }, { price: "0.105" }]) {
  try {
    serializeOrder({ ...order, lines: [moon, { ...pencils, ...mistake }] });
  } catch (error) {
    console.log(error.message);
  }
}
