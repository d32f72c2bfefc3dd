package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The slots of one commit in a file that is not packed. */
final class PlainSlots implements Slots.Committed {
    private static final int GROUP_SIZE = 2048;

    final Journal journal;

    private final Descriptor file;
    private final Header header;
    private final long[] extents;
    /** The index of each extent's first slot, and then the number of slots in all of them. */
    private final long[] firsts;

    private long knownFileSize;

    PlainSlots(Descriptor file, Header header) throws IOException {
        this.file = file;
        this.header = header;
        Directory directory = Directory.of(file, header);
        extents = directory.extents();
        firsts = header.format == 1 ? new long[] {0, header.count} : measureExtents(directory.end());
        Header.requireSize(file, directory.end());
        journal = Journal.read(file, header, directory.end());
    }

    private long[] measureExtents(long end) throws IOException {
        long[] starts = new long[extents.length + 1];
        int groupSlots = Math.max(1, GROUP_SIZE / header.stride);
        long free = header.dataOffset;
        for (int i = 0; i < extents.length; i++) {
            long slots = Math.max(1, starts[i] / groupSlots / 4) * groupSlots;
            Header.require(file, "extent", extents[i] >= free && extents[i] <= end - slots * header.stride);
            free = extents[i] + slots * header.stride;
            starts[i + 1] = starts[i] + slots;
        }
        Header.require(file, "count", free <= end && header.count <= starts[extents.length]);
        return starts;
    }

    /** Reads up to {@code count} slots that lie side by side, as {@link Slots#read} does. */
    static void readRun(Descriptor file, int stride, long first, long count, long position, ByteBuffer into)
            throws IOException {
        into.limit((int) Math.min(into.capacity(), count * stride));
        if (!file.read(into, position)) into.position(into.position() / stride * stride);
        if (!into.flip().hasRemaining()) throw file.corrupt(first, "the file is cut off");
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
        int found = Arrays.binarySearch(firsts, first);
        int extent = found >= 0 ? found : -found - 2;
        long position = extents[extent] + (first - firsts[extent]) * header.stride;
        readRun(file, header.stride, first, Math.min(firsts[extent + 1], header.count) - first, position, into);
        journal.overlay(first, into);
    }

    @Override
    public boolean holdsTail(long position, int size) throws IOException {
        // Beside a writer, the slot may be of a later commit, whose tails lie past this one's end.
        if (position > knownFileSize - size) knownFileSize = file.size();
        return position >= header.dataOffset && position <= knownFileSize - size;
    }

    @Override
    public void readTail(long index, long position, ByteBuffer into) throws IOException {
        if (!file.read(into, position)) throw file.corrupt(index, "the file is cut off in its tail");
    }
}
