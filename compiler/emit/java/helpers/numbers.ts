// These Java helpers read and write numbers and raw bytes. Each is listed under its name.

/** A VarHandle has its own byte order, so the buffer's is neither heeded nor changed. */
const VIEWS = ["Short", "Int", "Long", "Float", "Double"].flatMap((title) =>
  ["LITTLE", "BIG"].map((order) => {
    const type = title.toLowerCase();
    const suffix = `${order[0]}E`;
    return { type, order, method: title + suffix, handle: `${title.toUpperCase()}_${suffix}` };
  }),
);

const handles = VIEWS.map(({ type, order, handle }): [string, string] => [
  handle,
  `
private static final VarHandle ${handle} =
        MethodHandles.byteBufferViewVarHandle(${type}[].class, ByteOrder.${order}_ENDIAN);`,
]);

/** A run of longs is stored faster by the buffer's own method, even with a swap to make up for its order. */
function store({ type, order, handle }: Record<"type" | "order" | "handle", string>): string {
  if (type !== "long") return `${handle}.set(buffer, at, value);`;
  return `buffer.putLong(at, buffer.order() == ByteOrder.${order}_ENDIAN ? value : Long.reverseBytes(value));`;
}

const accessors = VIEWS.flatMap(({ type, order, method, handle }): [string, string][] => [
  [
    `get${method}`,
    `
static ${type} get${method}(ByteBuffer buffer, int at) {
    return (${type}) ${handle}.get(buffer, at);
}`,
  ],
  [
    `put${method}`,
    `
static void put${method}(ByteBuffer buffer, int at, ${type} value) {
    ${store({ type, order, handle })}
}`,
  ],
]);

export const NUMBER_HELPERS: Record<string, string> = {
  ...Object.fromEntries([...handles, ...accessors]),
  getInteger: `
static long getInteger(ByteBuffer buffer, int at, int size, boolean little) {
    long value = 0;
    for (int i = 0; i < size; i++) {
        value = value << 8 | buffer.get(at + (little ? size - 1 - i : i)) & 0xffL;
    }
    return value;
}`,
  putInteger: `
static void putInteger(ByteBuffer buffer, int at, int size, boolean little, long value) {
    for (int i = 0; i < size; i++) {
        buffer.put(at + (little ? i : size - 1 - i), (byte) (value >> 8 * i));
    }
}`,
  unsignedBits: `
static long unsignedBits(long unit, int shift, int width) {
    return unit << 64 - shift - width >>> 64 - width;
}`,
  signedBits: `
static long signedBits(long unit, int shift, int width) {
    return unit << 64 - shift - width >> 64 - width;
}`,
  placeBits: `
static long placeBits(long value, int shift, int width) {
    return unsignedBits(value, 0, width) << shift;
}`,
  getPacked: `
/** The element is in the low bits of the result. */
static long getPacked(ByteBuffer buffer, int at, int index, int width) {
    int shift = index * width % 8;
    return getInteger(buffer, at + index * width / 8, (shift + width + 7) / 8, true) >>> shift;
}`,
  putPacked: `
/** The elements are written in order, into bytes that were zeroed. */
static void putPacked(ByteBuffer buffer, int at, int index, int width, long value) {
    int first = at + index * width / 8;
    int shift = index * width % 8;
    long bits = buffer.get(first) & 0xffL | placeBits(value, shift, width);
    putInteger(buffer, first, (shift + width + 7) / 8, true, bits);
}`,
  fill: `
static void fill(ByteBuffer buffer, int at, int size, int filler) {
    int i = 0;
    for (; i <= size - 8; i += 8) putLongLE(buffer, at + i, filler * 0x0101010101010101L);
    for (; i < size; i++) buffer.put(at + i, (byte) filler);
}`,
  getBytes: `
static byte[] getBytes(ByteBuffer buffer, int at, int size, byte[] old) {
    byte[] bytes = old != null && old.length == size ? old : new byte[size];
    buffer.get(at, bytes);
    return bytes;
}`,
  putBytes: `
static void putBytes(ByteBuffer buffer, int at, int size, byte[] value, String path) {
    checkLength(required(value, path).length, size, size, path);
    buffer.put(at, value);
}`,
  getUuid: `
static UUID getUuid(ByteBuffer buffer, int at) {
    return new UUID(getLongBE(buffer, at), getLongBE(buffer, at + 8));
}`,
  putUuid: `
static void putUuid(ByteBuffer buffer, int at, UUID value, String path) {
    putLongBE(buffer, at, required(value, path).getMostSignificantBits());
    putLongBE(buffer, at + 8, value.getLeastSignificantBits());
}`,
};
