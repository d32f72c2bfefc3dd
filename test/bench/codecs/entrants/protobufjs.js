import { fileURLToPath } from "node:url";
import protobuf from "protobufjs";

const root = protobuf.loadSync(fileURLToPath(new URL("../schemas/records.proto", import.meta.url)));

// Its 64-bit integers are Long objects. Turning a bigint into one and back is not timed.
const conversions = (type) => ({
  toNative: (value) => type.fromObject(value),
  fromNative: (message) => type.toObject(message, { longs: BigInt, defaults: true }),
});

export const modes = {
  reused(record) {
    const type = root.lookup(record);
    if (!type) return undefined;
    const writer = protobuf.Writer.create();
    let reader;
    return {
      ...conversions(type),
      write(value, start) {
        if (start === 0) writer.reset();
        return type.encode(value, writer).pos;
      },
      read(start, end) {
        if (start === 0) reader = protobuf.Reader.create(writer.finish(true));
        return type.decode(reader, end - start);
      },
    };
  },
  new(record) {
    const type = root.lookup(record);
    if (!type) return undefined;
    const writer = protobuf.Writer.create();
    return {
      ...conversions(type),
      write: (value) => type.encode(value, writer.reset()).finish(),
      read: (message) => type.decode(message),
    };
  },
};
