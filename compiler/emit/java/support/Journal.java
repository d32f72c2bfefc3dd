package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.zip.CRC32;

/** The new slots of the records that one commit replaces. */
final class Journal {
    private static final int CHUNK_SIZE = 64 << 10;

    private final NavigableMap<Long, byte[]> slots = new TreeMap<>();
    private final int stride;

    Journal(int stride) {
        this.stride = stride;
    }

    /** Reads the journal that a header announces. It is empty if there is none. */
    static Journal read(Descriptor file, Header header, long position) throws IOException {
        Journal journal = new Journal(header.stride);
        if (header.journalCount == 0) return journal;
        long listSize = header.journalCount * Long.BYTES;
        Header.requireSize(file, position + 2 * listSize + header.journalCount * header.stride);
        long listAt = position;
        if (!isSoundList(file, header, listAt)) listAt += listSize;
        if (!isSoundList(file, header, listAt)) throw file.corrupt("both copies of the journal's list are damaged");

        // Memory grows only with the entries that prove to be there.
        long slotAt = position + 2 * listSize;
        for (long done = 0; done < listSize; done += CHUNK_SIZE) {
            ByteBuffer list = readChunk(file, listAt + done, Math.min(CHUNK_SIZE, listSize - done));
            for (; list.hasRemaining(); slotAt += header.stride) {
                long index = list.getLong();
                if (index < 0 || index >= header.count || journal.slots.containsKey(index)) {
                    throw file.corrupt("the journal has the impossible index " + Long.toUnsignedString(index));
                }
                journal.put(index, readChunk(file, slotAt, header.stride).array());
            }
        }
        return journal;
    }

    private static boolean isSoundList(Descriptor file, Header header, long position) throws IOException {
        CRC32 crc = new CRC32();
        long size = header.journalCount * Long.BYTES;
        for (long done = 0; done < size; done += CHUNK_SIZE) {
            crc.update(readChunk(file, position + done, Math.min(CHUNK_SIZE, size - done)));
        }
        return (int) crc.getValue() == header.journalChecksum;
    }

    private static ByteBuffer readChunk(Descriptor file, long position, long size) throws IOException {
        ByteBuffer chunk = Header.allocate((int) size);
        if (!file.read(chunk, position)) throw file.corrupt("the file is cut off in its journal");
        return chunk.flip();
    }

    int size() {
        return slots.size();
    }

    void put(long index, byte[] slot) {
        slots.put(index, slot);
    }

    void clear() {
        slots.clear();
    }

    /** Replaces those of a buffer's slots that are in the journal. The first has the index {@code first}. */
    void overlay(long first, ByteBuffer buffer) {
        if (slots.isEmpty()) return;
        slots.subMap(first, first + buffer.limit() / stride)
                .forEach((index, slot) -> buffer.put((int) (index - first) * stride, slot));
    }

    /** Writes the two lists and the slots, and gives the list's checksum, which is 0 if it is empty. */
    int write(Descriptor file, long position) throws IOException {
        ByteBuffer list = Header.allocate(Math.multiplyExact(slots.size(), Long.BYTES));
        slots.keySet().forEach(list::putLong);
        file.write(list.rewind(), position);
        file.write(list.rewind(), position + list.limit());
        long at = position + 2L * list.limit();
        ByteBuffer chunk = ByteBuffer.allocate(slots.isEmpty() ? 0 : Math.max(CHUNK_SIZE, stride));
        for (byte[] slot : slots.values()) {
            if (chunk.remaining() < stride) at += drain(file, chunk, at);
            chunk.put(slot);
        }
        drain(file, chunk, at);
        return Checksum.plain(list.array(), 0, list.limit());
    }

    private static int drain(Descriptor file, ByteBuffer chunk, long position) throws IOException {
        int size = chunk.position();
        file.write(chunk.flip(), position);
        chunk.clear();
        return size;
    }

    /** Copies the slots to their places in a file of format 1. */
    void apply(Descriptor file, Header header) throws IOException {
        for (Map.Entry<Long, byte[]> entry : slots.entrySet()) {
            file.write(ByteBuffer.wrap(entry.getValue()), header.slotPosition(entry.getKey()));
        }
    }
}
