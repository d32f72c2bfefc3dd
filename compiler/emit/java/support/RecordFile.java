package fixrec;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Function;

/**
 * A file of records of one type, each of which is found by its index.
 *
 * <pre>{@code
 * try (RecordFile<Trade> file = RecordFile.create(path, Trade.CODEC)) {
 *     file.append(trade);
 *     file.commit();
 * }
 * }</pre>
 *
 * <p>After a crash, the file holds its last commit, whole. A damaged, foreign or locked file gives a
 * {@link RecordFileException}. Threads may share a file, and an interrupt does not close it.
 *
 * <p>While a file is open to write, open it in no other way in the same JVM, not even to copy it.
 * Closing any stream or channel on it ends the lock that keeps other writers out.
 *
 * @param <T> the generated record or union
 */
public final class RecordFile<T> implements Closeable, Iterable<T> {
    private static final int SCAN_SIZE = 64 << 10;
    private static final int MAX_TAIL_SIZE = 256 << 20;

    private final Descriptor file;
    private final Function<ByteBuffer, T> reader;
    /** Only for what all headers of a file have in common. */
    private final Header header;
    /** Null unless the file is open to write. */
    private final SlotWriter<T> writer;

    private final Window single;
    private Slots slots;
    private long length;
    private boolean isClosed;
    /** Grows whenever the slots that an iterator has read ahead may be out of date. */
    private volatile int generation;

    private RecordFile(Descriptor file, RecordType<T> type, boolean toWrite) throws IOException {
        this.file = file;
        header = Header.read(file);
        RecordType.Version<T> version = StoredLayout.versionIn(file, header, type);
        reader = version.reader();
        slots = Slots.newest(file);
        length = slots.count();
        single = new Window(header.stride);
        writer = toWrite ? startWriter(type, version) : null;
        if (toWrite) slots = writer;
    }

    /**
     * Makes a new file with checksums, and opens it to write.
     *
     * @param codec the {@code CODEC} of a type without tails
     * @throws java.nio.file.FileAlreadyExistsException if the path is taken
     */
    public static <T> RecordFile<T> create(Path path, Function<ByteBuffer, T> codec) throws IOException {
        RecordType<T> type = RecordType.of(codec).checkWritable();
        return start(NewFile.create(path, type), type, true);
    }

    /**
     * Opens a file of any recorded version to read. It takes no lock.
     *
     * @param codec the type's {@code CODEC}
     */
    public static <T> RecordFile<T> open(Path path, Function<ByteBuffer, T> codec) throws IOException {
        RecordType<T> type = RecordType.of(codec);
        return start(Descriptor.toRead(path), type, false);
    }

    /**
     * Opens a file of today's version to read and write, and keeps other writers out until it is closed.
     *
     * @param codec the {@code CODEC} of a type without tails
     */
    public static <T> RecordFile<T> openToWrite(Path path, Function<ByteBuffer, T> codec) throws IOException {
        RecordType<T> type = RecordType.of(codec).checkWritable();
        return start(Descriptor.toWrite(path, path), type, true);
    }

    private static <T> RecordFile<T> start(Descriptor file, RecordType<T> type, boolean toWrite) throws IOException {
        try {
            return new RecordFile<>(file, type, toWrite);
        } catch (IOException | RuntimeException | Error e) {
            file.close();
            throw e;
        }
    }

    private SlotWriter<T> startWriter(RecordType<T> type, RecordType.Version<T> version) throws IOException {
        if (!(slots instanceof PlainSlots plain)) {
            throw file.incompatible("a packed file is read-only; run `fixrec unpack`");
        }
        if (version != type.today()) {
            throw file.incompatible("it holds version " + version.number() + " of " + type.name()
                    + ", and only today's can be written; run `fixrec migrate`");
        }
        if (header.format != 1) throw file.incompatible("it has keys, whose indexes Java cannot keep up");
        return new SlotWriter<>(file, plain, type.writing().writer());
    }

    /**
     * Gives the number of records. A writer counts its uncommitted ones, and a reader's holds until
     * {@link #refresh}.
     */
    public synchronized long length() {
        checkOpen();
        return length;
    }

    /**
     * Gives one record.
     *
     * @throws IndexOutOfBoundsException unless the index is from 0 to {@code length() - 1}
     */
    public synchronized T get(long index) throws IOException {
        Objects.checkIndex(index, length());
        single.load(index);
        if (!single.isSound(index, 0)) reload(index);
        return single.decode(index, 0);
    }

    /**
     * Gives each record in turn. It throws {@link UncheckedIOException} for one that it cannot read,
     * and can then go on.
     */
    @Override
    public Iterator<T> iterator() {
        return new Scan(0, length());
    }

    /** Gives the records from {@code start} up to but not including {@code end}, as {@link #iterator} does. */
    public Iterable<T> scan(long start, long end) {
        Objects.checkFromToIndex(start, end, length());
        return () -> new Scan(start, end);
    }

    /** Lets a reader see the commits that were made since it opened the file. */
    public synchronized void refresh() throws IOException {
        checkOpen();
        if (writer != null) return;
        slots = Slots.newest(file);
        length = slots.count();
        generation++;
    }

    /**
     * Adds a record, and gives its index.
     *
     * @throws IllegalArgumentException for a bad value, which changes nothing
     */
    public synchronized long append(T value) throws IOException {
        long index = writer().append(value);
        length = index + 1;
        return index;
    }

    /**
     * Replaces a record.
     *
     * @throws IllegalArgumentException for a bad value, which changes nothing
     */
    public synchronized void set(long index, T value) throws IOException {
        writer().set(Objects.checkIndex(index, length), value);
        generation++;
    }

    /** Makes all changes since the last commit durable, as one. */
    public synchronized void commit() throws IOException {
        writer().commit();
    }

    /** Drops all changes since the last commit. */
    public synchronized void rollback() throws IOException {
        length = writer().header().count;
        generation++;
        writer.rollback();
    }

    /**
     * Closes the file. It commits nothing, since it cannot tell whether an exception has led here.
     *
     * @throws IllegalStateException if that has dropped changes. The file is closed all the same.
     */
    @Override
    public synchronized void close() throws IOException {
        if (isClosed) return;
        isClosed = true;
        generation++;
        try (file) {
            if (writer == null || writer.isInDoubt() || !writer.hasChanges()) return;
            writer.rollback();
            throw new IllegalStateException(
                    file.path() + ": closing dropped uncommitted changes; call commit() or rollback() first");
        }
    }

    private void checkOpen() {
        if (isClosed) throw new IllegalStateException(file.path() + ": the file is closed");
    }

    private SlotWriter<T> writer() throws IOException {
        checkOpen();
        if (writer == null) throw new IllegalStateException(file.path() + ": the file is not open to write");
        if (writer.isInDoubt()) throw new IOException(file.path() + ": a commit has failed; open the file again");
        return writer;
    }

    /** Reads a slot again that has failed its checksum, since another writer may have been replacing it. */
    private void reload(long index) throws IOException {
        while (writer == null) {
            Slots newest = Slots.newest(file);
            if (newest.count() < length) throw file.corrupt(index, "the file has become shorter");
            slots = newest;
            single.load(index);
            if (single.isSound(index, 0)) return;
            if (Slots.isNewest(file, newest.header())) break;
        }
        throw file.corrupt(index, "it fails its checksum");
    }

    /** Joins a slot's fixed part, its tail's size and its tail, which is the form that a codec reads. */
    private synchronized ByteBuffer withTail(long index, ByteBuffer buffer, int at) throws IOException {
        Slots.Committed commit = (Slots.Committed) slots;
        int referenceAt = at + header.recordSize;
        long position = buffer.getLong(referenceAt);
        int size = buffer.getInt(referenceAt + Long.BYTES);
        if (size < 0 || size > MAX_TAIL_SIZE || size > 0 && !commit.holdsTail(position, size)) {
            throw file.corrupt(index, "its tail does not lie within the file");
        }
        int tailAt = header.recordSize + Integer.BYTES;
        ByteBuffer whole = Header.allocate(tailAt + size).put(buffer.array(), at, header.recordSize).putInt(size);
        commit.readTail(index, position, whole);
        int stated = buffer.getInt(referenceAt + Long.BYTES + Integer.BYTES);
        if (header.hasChecksums && stated != Checksum.plain(whole.array(), tailAt, size)) {
            throw file.corrupt(index, "its tail fails its checksum");
        }
        return whole.flip();
    }

    /** Slots that were read in one go. */
    private final class Window {
        final ByteBuffer buffer;
        private final Checksum checksum = new Checksum(header);

        Window(int size) {
            buffer = Header.allocate(size);
        }

        /** The caller holds the file's monitor. */
        void load(long first) throws IOException {
            slots.read(first, buffer.clear());
        }

        boolean isSound(long index, int at) {
            int size = header.contentSize;
            return !header.hasChecksums || buffer.getInt(at + size) == checksum.of(index, buffer.array(), at, size);
        }

        T decode(long index, int at) throws IOException {
            ByteBuffer bytes = header.hasTails ? withTail(index, buffer, at) : buffer.position(at);
            try {
                return reader.apply(bytes);
            } catch (IllegalArgumentException e) {
                IOException invalid = new RecordFileException(
                        RecordFileException.Code.INVALID_BYTES, file.path(), index, e.getMessage());
                invalid.initCause(e);
                throw invalid;
            }
        }
    }

    /** Reads ahead into a window of its own, so that most records need neither the disk nor the monitor. */
    private final class Scan implements Iterator<T> {
        private final Window window = new Window(Math.max(1, SCAN_SIZE / header.stride) * header.stride);
        private final long end;
        private long next;
        private int nextAt;
        private int loadedSize;
        private int loadedGeneration;

        Scan(long start, long end) {
            next = start;
            this.end = end;
        }

        @Override
        public boolean hasNext() {
            return next < end;
        }

        @Override
        public T next() {
            if (!hasNext()) throw new NoSuchElementException();
            long index = next++;
            try {
                if (nextAt >= loadedSize || loadedGeneration != generation) load(index);
                int at = nextAt;
                nextAt += header.stride;
                return window.isSound(index, at) ? window.decode(index, at) : get(index);
            } catch (IOException e) {
                throw new UncheckedIOException(e.getMessage(), e);
            }
        }

        private void load(long index) throws IOException {
            synchronized (RecordFile.this) {
                loadedSize = 0;
                window.load(Objects.checkIndex(index, length()));
                nextAt = 0;
                loadedSize = window.buffer.limit();
                loadedGeneration = generation;
            }
        }
    }
}
