// A `@custom` type is converted by your own module: here, schemas/ipv4.js.
import { codecFromLayout } from "fixrec";
import { deserializeEndpoint, Endpoint, serializeEndpoint } from "./generated/custom.js";

const bytes = serializeEndpoint({ address: "192.0.2.1", port: 443 });
console.log(Buffer.from(bytes).toString("hex"));
console.log(deserializeEndpoint(bytes));

// A tool that has only the layout sees the wire value.
console.log(codecFromLayout(Endpoint.layout).deserialize(bytes));

try {
  serializeEndpoint({ address: "192.0.2.256", port: 443 });
} catch (error) {
  console.log(error.message);
}
