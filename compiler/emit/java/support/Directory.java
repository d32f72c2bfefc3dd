package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Where a file's slots and tails lie. Format 1 stores no directory, and has one extent for all slots.
 *
 * @param end the position after the last extent or tail, or the size of a packed file's stream of tails
 * @param tailIndex the position of the index of that stream's blocks
 * @param extents the position of each extent
 */
record Directory(long end, long tailIndex, long[] extents) {
    private static final int FIXED_SIZE = 32;
    private static final int SECTION_HEAD_SIZE = 8;
    private static final int INDEXES_SECTION = 1;

    static Directory of(Descriptor file, Header header) throws IOException {
        if (header.format == 1) {
            return new Directory(header.slotPosition(header.count), 0, new long[] {header.dataOffset});
        }
        ByteBuffer bytes = header.directory();
        Header.require(file, "directory", bytes.remaining() >= FIXED_SIZE);
        long end = bytes.getLong();
        bytes.getLong(); // No reader needs unusedBytes.
        long tailIndex = bytes.getLong();
        long extentCount = bytes.getLong();
        Header.require(file, "end", end >= 0 && end < Header.LIMIT);
        Header.require(file, "extentCount", extentCount >= 0 && extentCount <= bytes.remaining() / Long.BYTES);
        long[] extents = new long[(int) extentCount];
        for (int i = 0; i < extents.length; i++) extents[i] = bytes.getLong();
        while (bytes.hasRemaining()) skipSection(file, bytes);
        return new Directory(end, tailIndex, extents);
    }

    private static void skipSection(Descriptor file, ByteBuffer bytes) throws IOException {
        Header.require(file, "section", bytes.remaining() >= SECTION_HEAD_SIZE);
        int type = bytes.getInt();
        int size = bytes.getInt();
        Header.require(file, "section", size >= 0 && size <= bytes.remaining());
        if (type != INDEXES_SECTION) {
            throw file.incompatible("unknown section of type " + Integer.toUnsignedString(type));
        }
        bytes.position(bytes.position() + size);
    }
}
