/** An Avro record. `extras` gives some fields further properties, such as a default or aliases. */
export const recordOf = (name, fields, extras = {}) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type, ...extras[name] })),
});

/** The built-in long is a number, which holds only 53 bits. */
export const exactLongOf = (avro) =>
  avro.types.LongType.__with({
    fromBuffer: (bytes) => bytes.readBigInt64LE(),
    toBuffer(value) {
      const bytes = Buffer.allocUnsafe(8);
      bytes.writeBigInt64LE(value);
      return bytes;
    },
    fromJSON: BigInt,
    toJSON: String,
    isValid: (value) => typeof value === "bigint",
    compare: (a, b) => (a === b ? 0 : a < b ? -1 : 1),
  });
