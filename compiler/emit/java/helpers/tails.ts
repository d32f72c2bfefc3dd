// These Java helpers find tails and follow pointers. Each is listed under its name.
// A tail is a buffer of exactly its bytes, whose position is the content that is next in turn. It is
// a type of the JDK so that the classes of different schemas can pass it to each other.
import { MAX_TAIL_BYTES, TAIL_SIZE_BYTES } from "../../../../runtime/buffer/tail.js";

export const TAIL_HELPERS: Record<string, string> = {
  statedTailSize: `
static long statedTailSize(ByteBuffer buffer, int at, int fixedSize) {
    return Integer.toUnsignedLong(getIntLE(buffer, at + fixedSize));
}`,
  checkTailSize: `
static long checkTailSize(long size, String path) {
    if (size > ${MAX_TAIL_BYTES}) throw invalid(path, "a tail of up to 256 MiB, in bytes", size);
    return size;
}`,
  startWholeRead: `
/** Gives the buffer's position, if a value and all its tail lie there. */
static int startWholeRead(ByteBuffer buffer, int fixedSize, String path) {
    int at = startRead(buffer, fixedSize + ${TAIL_SIZE_BYTES}, path);
    return startLongRead(buffer, fixedSize + ${TAIL_SIZE_BYTES} + statedTailSize(buffer, at, fixedSize), path);
}`,
  checkWholeIndex: `
static int checkWholeIndex(ByteBuffer buffer, int at, int fixedSize, String path) {
    checkIndex(buffer, at, fixedSize + ${TAIL_SIZE_BYTES}, path);
    return checkLongIndex(buffer, at, fixedSize + ${TAIL_SIZE_BYTES} + statedTailSize(buffer, at, fixedSize), path);
}`,
  tailOf: `
static ByteBuffer tailOf(ByteBuffer buffer, int at, int fixedSize, String path) {
    return buffer.slice(at + fixedSize + ${TAIL_SIZE_BYTES}, (int) checkTailSize(statedTailSize(buffer, at, fixedSize), path));
}`,
  newTail: `
/** Writes the tail's size, and gives the room for it. */
static ByteBuffer newTail(ByteBuffer buffer, int at, int fixedSize, int wholeSize) {
    int size = wholeSize - fixedSize - ${TAIL_SIZE_BYTES};
    putIntLE(buffer, at + fixedSize, size);
    return buffer.slice(at + fixedSize + ${TAIL_SIZE_BYTES}, size);
}`,
  checkUsedUp: `
static void checkUsedUp(ByteBuffer tail, String path) {
    if (tail.hasRemaining()) throw invalid(path, "a tail that its pointers use up", tail.remaining() + " bytes left over");
}`,
  pointerLength: `
static long pointerLength(ByteBuffer buffer, int at) {
    return Integer.toUnsignedLong(getIntLE(buffer, at + 4));
}`,
  follow: `
/** Gives the index of a pointer's content, if that lies within the tail and is next in turn. */
static int follow(ByteBuffer buffer, int at, ByteBuffer tail, long size, String path) {
    long start = Integer.toUnsignedLong(getIntLE(buffer, at));
    int next = tail.position();
    if (start + size > tail.limit()) {
        throw invalid(path, "content within the tail's " + tail.limit() + " bytes", size + " bytes from " + start + " on");
    }
    if (start != next) throw invalid(path, "content that starts at " + next + ", in its turn", start);
    tail.position(next + (int) size);
    return next;
}`,
  reserve: `
/** Writes a pointer to the bytes that are next in turn, and gives their index. They were measured. */
static int reserve(ByteBuffer buffer, int at, ByteBuffer tail, int length, long size) {
    int next = tail.position();
    putIntLE(buffer, at, next);
    putIntLE(buffer, at + 4, length);
    tail.position(Math.toIntExact(next + size));
    return next;
}`,
  getContent: `
static byte[] getContent(ByteBuffer buffer, int at, ByteBuffer tail, byte[] old, String path) {
    long size = pointerLength(buffer, at);
    return getBytes(tail, follow(buffer, at, tail, size, path), (int) size, old);
}`,
  putContent: `
static void putContent(ByteBuffer buffer, int at, ByteBuffer tail, byte[] bytes) {
    tail.put(reserve(buffer, at, tail, bytes.length, bytes.length), bytes);
}`,
};
