package fixrec;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A record's or a union's {@code CODEC}: what a {@code RecordFile} needs to know of the type, and
 * a reader for each of its versions. Threads can share it.
 *
 * <p>It reaches {@code RecordFile} through interfaces of the JDK, so that the generated classes
 * compile without the package {@code fixrec}.
 *
 * @param <T> the generated type
 */
public final class Codec<T> implements Function<ByteBuffer, T>, Supplier<Map<String, Object>> {
    private final String name;
    private final Version<T> today;
    private final List<Version<T>> versions = new ArrayList<>();
    private Map<String, Object> writing = Map.of();

    /** Starts a codec that only reads, and only today's version. */
    Codec(String name, long version, String fingerprint, int size, boolean hasTail, Reader<T> reader) {
        this.name = name;
        today = new Version<>(name, version, fingerprint, size, hasTail, reader);
        versions.add(today);
    }

    /** Adds what it takes to write a file. The layout comes in parts, since a literal has a limit. */
    Codec<T> writing(BiConsumer<ByteBuffer, T> writer, int alignment, boolean isExtended, String... layout) {
        writing = Map.of("writer", writer, "alignment", alignment, "isExtended", isExtended, "layout", List.of(layout));
        return this;
    }

    /** Adds an older version. The oldest comes first. */
    Codec<T> older(long version, String fingerprint, int size, boolean hasTail, Reader<T> reader) {
        versions.add(versions.size() - 1, new Version<>(name, version, fingerprint, size, hasTail, reader));
        return this;
    }

    /**
     * Gives the reader of one version's bytes.
     *
     * @throws IllegalArgumentException if the lock records no such version of this type
     */
    public Version<T> atVersion(long version) {
        for (Version<T> known : versions) {
            if (known.version == version) return known;
        }
        List<Long> numbers = versions.stream().map(Version::version).toList();
        throw new IllegalArgumentException(name + ": expected one of the versions " + numbers + ", got " + version);
    }

    /** Reads today's version at the buffer's position, and advances it. */
    @Override
    public T apply(ByteBuffer buffer) {
        return today.deserialize(buffer);
    }

    /** For {@code RecordFile}: describes the type. */
    @Override
    public Map<String, Object> get() {
        return Map.of("name", name, "versions", versions.stream().map(Version::describe).toList(), "writing", writing);
    }

    /** Makes today's value from the bytes at an index. The tail is null if the version has none. */
    interface Reader<T> {
        T read(ByteBuffer buffer, int at, ByteBuffer tail);
    }

    /**
     * Reads the bytes of one version as today's type.
     *
     * @param <T> the generated type
     */
    public static final class Version<T> {
        private static final int MAX_TAIL_BYTES = 256 << 20;

        private final String name;
        private final long version;
        private final String fingerprint;
        private final int size;
        private final boolean hasTail;
        private final Reader<T> reader;

        private Version(String name, long version, String fingerprint, int size, boolean hasTail, Reader<T> reader) {
            this.name = name;
            this.version = version;
            this.fingerprint = fingerprint;
            this.size = size;
            this.hasTail = hasTail;
            this.reader = reader;
        }

        /** Gives the version's number. */
        public long version() {
            return version;
        }

        /** Gives the fingerprint that the type has in this version. */
        public String fingerprint() {
            return fingerprint;
        }

        /** Gives the bytes of a value in this version, without any tail. */
        public int size() {
            return size;
        }

        /** Reads at the buffer's position, and advances it. */
        public T deserialize(ByteBuffer buffer) {
            int at = buffer.position();
            long wholeSize = sizeAt(buffer, at);
            if (wholeSize > buffer.remaining()) throw new BufferUnderflowException();
            T value = read(buffer, at, wholeSize);
            buffer.position(at + (int) wholeSize);
            return value;
        }

        /** Reads at a byte index, and leaves the position alone. */
        public T deserialize(ByteBuffer buffer, int index) {
            long wholeSize = sizeAt(buffer, index);
            if (index < 0 || wholeSize > buffer.limit() - index) {
                throw new IndexOutOfBoundsException(
                        name + ": needs " + wholeSize + " bytes at index " + index
                                + ", but the limit is " + buffer.limit());
            }
            return read(buffer, index, wholeSize);
        }

        /** Gives the whole size of the value at an index, as far as the buffer tells it. */
        private long sizeAt(ByteBuffer buffer, int at) {
            if (!hasTail) return size;
            long head = size + Integer.BYTES;
            if (at < 0 || head > buffer.limit() - at) return head;
            int stated = buffer.getInt(at + size);
            return head + Integer.toUnsignedLong(
                    buffer.order() == ByteOrder.LITTLE_ENDIAN ? stated : Integer.reverseBytes(stated));
        }

        private T read(ByteBuffer buffer, int at, long wholeSize) {
            if (!hasTail) return reader.read(buffer, at, null);
            int tailSize = (int) wholeSize - size - Integer.BYTES;
            if (tailSize > MAX_TAIL_BYTES) {
                throw new IllegalArgumentException(
                        name + ": expected a tail of up to 256 MiB, in bytes, got " + tailSize);
            }
            ByteBuffer tail = buffer.slice(at + size + Integer.BYTES, tailSize);
            T value = reader.read(buffer, at, tail);
            if (!tail.hasRemaining()) return value;
            throw new IllegalArgumentException(
                    name + ": expected a tail that its pointers use up, got " + tail.remaining() + " bytes left over");
        }

        private Map<String, Object> describe() {
            Function<ByteBuffer, T> atPosition = this::deserialize;
            return Map.of(
                    "version", version, "fingerprint", fingerprint, "size", size,
                    "hasTail", hasTail, "reader", atPosition);
        }
    }
}
