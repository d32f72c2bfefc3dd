package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;

/**
 * Changes a locked file of format 1, and gives its slots as they are with those changes.
 *
 * <p>Between commits, both copies of the header are {@code header}, and it announces no journal.
 * Nothing before the end of its slots is written until a journal on the disk stands in for it.
 */
final class SlotWriter<T> implements Slots {
    private static final int BUFFER_SIZE = 256 << 10;

    private final Descriptor file;
    private final BiConsumer<ByteBuffer, T> serializer;
    private final Checksum checksum;
    private final int stride;
    /** The slots that {@code set} has given since the last commit. */
    private final Journal replaced;
    /** The appended slots from {@code writtenCount} on. The padding of each stays zero. */
    private final ByteBuffer appended;

    private Header header;
    /** The slots below this index are in the file, though maybe not committed. */
    private long writtenCount;

    private long count;
    /** Set while a commit syncs. After a failed sync there is no telling what the disk holds. */
    private boolean isInDoubt;

    /** Repairs the file, and finishes a commit that a crash has interrupted. */
    SlotWriter(Descriptor file, PlainSlots found, BiConsumer<ByteBuffer, T> serializer) throws IOException {
        this.file = file;
        this.serializer = serializer;
        header = found.header();
        checksum = new Checksum(header);
        stride = header.stride;
        replaced = found.journal;
        appended = Header.allocate(Math.max(1, BUFFER_SIZE / stride) * stride);
        writtenCount = header.count;
        count = header.count;
        // A killed writer's last bytes, and the file's name, may be in the system's cache alone.
        file.sync();
        NewFile.syncFolder(file.path().toRealPath().getParent());
        repairCopies();
        finishCommit();
    }

    private void repairCopies() throws IOException {
        Header first = Header.readCopies(file)[0];
        if (first == null || !first.bytes().equals(header.bytes())) writeHeader(0);
        // After a failed sync, the second copy can look right and still not be on the disk.
        writeHeader(1);
        for (int copy = 0; copy < 2; copy++) {
            if (StoredLayout.readCopy(file, header, copy) != null) continue;
            file.write(ByteBuffer.wrap(StoredLayout.read(file, header)), header.layoutPosition(copy));
            file.sync();
        }
    }

    boolean hasChanges() {
        return count > header.count || replaced.size() > 0;
    }

    boolean isInDoubt() {
        return isInDoubt;
    }

    long append(T value) throws IOException {
        if (bufferedSize() == appended.capacity()) writeAppended();
        fillSlot(appended, bufferedSize(), count, value);
        return count++;
    }

    void set(long index, T value) {
        ByteBuffer slot = Header.allocate(stride);
        fillSlot(slot, 0, index, value);
        replaced.put(index, slot.array());
    }

    void commit() throws IOException {
        if (!hasChanges()) return;
        writeAppended();
        int journalChecksum = replaced.write(file, header.slotPosition(count));
        isInDoubt = true;
        file.sync();
        publish(journalChecksum);
        finishCommit();
        isInDoubt = false;
    }

    void rollback() throws IOException {
        replaced.clear();
        count = header.count;
        writtenCount = count;
        checkIsOnlyWriter();
        file.truncate(header.slotPosition(count));
    }

    private int bufferedSize() {
        return (int) (count - writtenCount) * stride;
    }

    private void fillSlot(ByteBuffer buffer, int at, long index, T value) {
        serializer.accept(buffer.position(at), value);
        if (!header.hasChecksums) return;
        buffer.putInt(at + header.contentSize, checksum.of(index, buffer.array(), at, header.contentSize));
    }

    private void writeAppended() throws IOException {
        checkIsOnlyWriter();
        file.write(appended.slice(0, bufferedSize()), header.slotPosition(writtenCount));
        writtenCount = count;
    }

    /** The lock ends unnoticed if other code in this JVM closes the file. This saves the next writer's commits. */
    private void checkIsOnlyWriter() throws IOException {
        if (Slots.isNewest(file, header)) return;
        throw new RecordFileException(
                RecordFileException.Code.LOCKED,
                file.path(),
                "the lock was lost, and another writer has changed the file");
    }

    private void finishCommit() throws IOException {
        if (header.journalCount > 0) {
            replaced.apply(file, header);
            file.sync();
            replaced.clear();
            publish(0);
        }
        file.truncate(header.slotPosition(count));
    }

    private void publish(int journalChecksum) throws IOException {
        header = header.next(count, replaced.size(), journalChecksum);
        writeHeader(0);
        writeHeader(1);
    }

    private void writeHeader(int copy) throws IOException {
        file.write(header.bytes(), (long) copy * Header.PAGE);
        file.sync();
    }

    @Override
    public Header header() {
        return header;
    }

    @Override
    public long count() {
        return count;
    }

    @Override
    public void read(long first, ByteBuffer into) throws IOException {
        if (first < writtenCount) {
            PlainSlots.readRun(file, stride, first, writtenCount - first, header.slotPosition(first), into);
        } else {
            int at = (int) (first - writtenCount) * stride;
            into.put(appended.array(), at, Math.min(into.capacity(), bufferedSize() - at)).flip();
        }
        replaced.overlay(first, into);
    }
}
