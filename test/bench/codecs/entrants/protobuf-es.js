import { fileURLToPath } from "node:url";
import { create, createFileRegistry, fromBinary, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import protobuf from "protobufjs";
import descriptor from "protobufjs/ext/descriptor.js";

// Its generated code is an embedded descriptor, so one made here runs the same, without protoc.
function loadRegistry() {
  const root = protobuf.loadSync(
    fileURLToPath(new URL("../schemas/records.proto", import.meta.url)),
  );
  const bytes = descriptor.FileDescriptorSet.encode(root.toDescriptor("proto3")).finish();
  return createFileRegistry(fromBinary(FileDescriptorSetSchema, bytes));
}

export const modes = {
  new(record) {
    const schema = loadRegistry().getMessage(record);
    if (!schema) return undefined;
    return {
      toNative: (value) => create(schema, value),
      write: (value) => toBinary(schema, value),
      read: (message) => fromBinary(schema, message),
    };
  },
};
