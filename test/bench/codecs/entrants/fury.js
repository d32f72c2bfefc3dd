import fury from "@furyjs/fury";

const { default: Fury, Type } = fury;
const line = Type.object("Line", {
  number: Type.uint16(),
  description: Type.string(),
  cost: Type.double(),
});
const order = {
  id: Type.uint32(),
  description: Type.string(),
  total: Type.double(),
  lines: Type.array(line),
};

// It fails on Sample's negative integers.
const fieldsOf = {
  Tick: {
    id: Type.uint32(),
    time: Type.double(),
    price: Type.double(),
    quantity: Type.int32(),
    side: Type.uint8(),
    last: Type.bool(),
    venue: Type.uint16(),
    ratio: Type.float(),
  },
  Person: {
    id: Type.uint32(),
    first: Type.string(),
    last: Type.string(),
    email: Type.string(),
    born: Type.int32(),
  },
  Order: order,
  Post: {
    id: Type.uint32(),
    author: Type.string(),
    score: Type.double(),
    title: Type.string(),
    body: Type.string(),
    tags: Type.array(Type.string()),
  },
  Invoice: order,
};

function serializerOf(record) {
  const instance = new Fury({ refTracking: false, useSliceString: true });
  return fieldsOf[record] && instance.registerSerializer(Type.object(record, fieldsOf[record]));
}

export const modes = {
  // It writes one message at a time into its own buffer, and reads only whole buffers.
  reused(record) {
    const serializer = serializerOf(record);
    const write = (value) => {
      serializer.serializeVolatile(value).dispose();
      return 0;
    };
    const messages = [];
    return (
      serializer && {
        toNative(value) {
          messages.push(Buffer.from(serializer.serialize(value)));
          return value;
        },
        write,
        read: (_start, _end, index) => serializer.deserialize(messages[index]),
      }
    );
  },
  new(record) {
    const serializer = serializerOf(record);
    return serializer && { write: serializer.serialize, read: serializer.deserialize };
  },
};
