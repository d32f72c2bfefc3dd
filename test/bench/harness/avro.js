/** An Avro record. `extras` gives some fields further properties, such as a default or aliases. */
export const recordOf = (name, fields, extras = {}) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type, ...extras[name] })),
});
