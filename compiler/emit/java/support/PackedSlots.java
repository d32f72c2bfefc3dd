package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;

/** The slots and tails of a packed file. It keeps the last block of each that it has unpacked. */
final class PackedSlots implements Slots.Committed {
    private static final int ENTRY_SIZE = 16;
    private static final int MAX_BLOCK_SIZE = 1 << 20;
    private static final int TAIL_BLOCK_SIZE = 64 << 10;

    private final Descriptor file;
    private final Header header;
    private final Checksum checksum;
    private final Blocks slots;
    private final Blocks tails;

    PackedSlots(Descriptor file, Header header) throws IOException {
        this.file = file;
        this.header = header;
        checksum = new Checksum(header);
        Compression.check(file, header);
        long blockSize = (long) header.blockRecords * header.stride;
        Header.require(file, "blockRecords", header.blockRecords == 1 || blockSize > 0 && blockSize <= MAX_BLOCK_SIZE);
        Header.require(file, "packedSize", header.packedSize >= 0 && header.packedSize < Header.LIMIT);
        Header.requireSize(file, header.packedSize);
        Directory directory = Directory.of(file, header);
        slots = new Blocks(header.dataOffset, 0, (int) blockSize, header.count * header.stride);
        tails = new Blocks(directory.tailIndex(), slots.count, TAIL_BLOCK_SIZE, header.hasTails ? directory.end() : 0);
        Header.require(file, "count", slots.isIndexInside(header.dataOffset));
        Header.require(file, "tailIndex", tails.count == 0 || tails.isIndexInside(slots.indexEnd()));
    }

    @Override
    public Header header() {
        return header;
    }

    @Override
    public long count() {
        return header.count;
    }

    @Override
    public void read(long first, ByteBuffer into) throws IOException {
        slots.copy(first, first * header.stride, into);
        into.flip();
    }

    @Override
    public boolean holdsTail(long position, int size) {
        return position >= 0 && position <= tails.streamSize - size;
    }

    @Override
    public void readTail(long index, long position, ByteBuffer into) throws IOException {
        for (long at = position; into.hasRemaining(); ) at += tails.copy(index, at, into);
    }

    /** A stream of bytes that is cut into blocks, with an index of its own. */
    private final class Blocks {
        final long streamSize;
        final long count;

        private final long indexPosition;
        /** The number that the first block has in its checksum. */
        private final long firstNumber;

        private final int blockSize;
        private long keptBlock = -1;
        private byte[] kept;

        Blocks(long indexPosition, long firstNumber, int blockSize, long streamSize) {
            this.indexPosition = indexPosition;
            this.firstNumber = firstNumber;
            this.blockSize = blockSize;
            this.streamSize = streamSize;
            count = (streamSize + blockSize - 1) / blockSize;
        }

        long indexEnd() {
            return indexPosition + count * ENTRY_SIZE;
        }

        boolean isIndexInside(long start) {
            return indexPosition >= start && indexPosition <= header.packedSize - count * ENTRY_SIZE;
        }

        /** Copies what fits of one block, from a position in the stream on, and gives the number of bytes. */
        int copy(long index, long position, ByteBuffer into) throws IOException {
            long block = position / blockSize;
            if (block != keptBlock) {
                kept = unpack(index, block);
                keptBlock = block;
            }
            int at = (int) (position % blockSize);
            int size = Math.min(kept.length - at, into.remaining());
            into.put(kept, at, size);
            return size;
        }

        private byte[] unpack(long index, long block) throws IOException {
            int size = (int) Math.min(blockSize, streamSize - block * blockSize);
            ByteBuffer entry = readBytes(index, indexPosition + block * ENTRY_SIZE, ENTRY_SIZE);
            long position = entry.getLong();
            int storedSize = entry.getInt();
            if (storedSize < 0 || storedSize > size
                    || position < slots.indexEnd() || position > header.packedSize - storedSize) {
                throw file.corrupt(index, "the entry of its block is damaged");
            }
            ByteBuffer stored = readBytes(index, position, storedSize);
            if (entry.getInt() != checksum.of(firstNumber + block, stored.array(), 0, storedSize)) {
                throw file.corrupt(index, "its block fails its checksum");
            }
            try {
                return storedSize == size ? stored.array() : Compression.unpack(header, stored, size);
            } catch (DataFormatException e) {
                throw file.corrupt(index, "its block cannot be unpacked: " + e.getMessage());
            }
        }

        private ByteBuffer readBytes(long index, long position, int size) throws IOException {
            ByteBuffer bytes = Header.allocate(size);
            if (!file.read(bytes, position)) throw file.corrupt(index, "the file is cut off");
            return bytes.flip();
        }
    }
}
