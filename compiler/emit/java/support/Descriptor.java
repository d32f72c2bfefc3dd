package fixrec;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * One reader's or writer's use of an open file.
 *
 * <p>A process loses its lock on a file when it closes any descriptor of that file. So all users of
 * a file share their channels, which stay open until the last user has gone.
 */
final class Descriptor implements Closeable {
    /** Windows keeps readers out of what is locked, so there the lock is on a byte past any file's end. */
    private static final long WINDOWS_LOCK_POSITION = 1L << 52;

    /** By file key. Its monitor also guards every {@link Shared}. */
    private static final Map<Object, Shared> OPEN_FILES = new HashMap<>();

    private static final class Shared {
        final Object key;
        /** A second one is opened when a writer joins readers. The last can do the most. */
        final List<AsynchronousFileChannel> channels = new ArrayList<>();

        boolean isWritable;
        boolean isLocked;
        int users;

        Shared(Object key) {
            this.key = key;
        }
    }

    private final Path path;
    private final Shared shared;
    private final AsynchronousFileChannel channel;
    private FileLock lock;

    private Descriptor(Path path, Shared shared) {
        this.path = path;
        this.shared = shared;
        channel = shared.channels.get(shared.channels.size() - 1);
        shared.users++;
    }

    static Descriptor toRead(Path path) throws IOException {
        return open(path, path, false);
    }

    /** Opens {@code file} and takes the writer's lock. Messages call it {@code shownAs}. */
    static Descriptor toWrite(Path file, Path shownAs) throws IOException {
        while (true) {
            Descriptor descriptor = open(file, shownAs, true);
            boolean isReady = false;
            try {
                descriptor.lock();
                // Whoever had the lock until now may have put another file in this one's place.
                isReady = Objects.equals(keyOf(file), descriptor.shared.key);
                if (isReady) return descriptor;
            } finally {
                if (!isReady) descriptor.close();
            }
        }
    }

    private static Descriptor open(Path file, Path shownAs, boolean toWrite) throws IOException {
        synchronized (OPEN_FILES) {
            while (true) {
                Object key = keyOf(file);
                Shared shared = OPEN_FILES.getOrDefault(key, new Shared(key));
                if (shared.channels.isEmpty() || toWrite && !shared.isWritable) {
                    AsynchronousFileChannel channel = openIfSame(file, key, toWrite);
                    if (channel == null) continue;
                    shared.channels.add(channel);
                    shared.isWritable = toWrite;
                }
                // Windows has no keys, and needs no sharing.
                if (key != null) OPEN_FILES.put(key, shared);
                return new Descriptor(shownAs, shared);
            }
        }
    }

    /** Gives null if the file was replaced meanwhile. */
    private static AsynchronousFileChannel openIfSame(Path file, Object key, boolean toWrite) throws IOException {
        AsynchronousFileChannel channel = Uninterruptible.open(
                file,
                toWrite ? Set.of(StandardOpenOption.READ, StandardOpenOption.WRITE) : Set.of(StandardOpenOption.READ));
        boolean isSame = false;
        try {
            isSame = Objects.equals(keyOf(file), key);
            return isSame ? channel : null;
        } finally {
            if (!isSame) channel.close();
        }
    }

    private static Object keyOf(Path file) throws IOException {
        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
        if (attributes.isRegularFile()) return attributes.fileKey();
        throw new FileSystemException(file.toString(), null, "not an ordinary file");
    }

    private void lock() throws IOException {
        synchronized (OPEN_FILES) {
            try {
                if (!shared.isLocked) {
                    lock = Uninterruptible.IS_WINDOWS
                            ? channel.tryLock(WINDOWS_LOCK_POSITION, 1, false)
                            : channel.tryLock();
                }
            } catch (OverlappingFileLockException e) {
                // Other code in this JVM has the lock, and would lose it if the channel were ever closed.
                if (shared.key != null) shared.users++;
            }
            if (lock == null) {
                throw new RecordFileException(RecordFileException.Code.LOCKED, path, "another writer has the file");
            }
            shared.isLocked = true;
        }
    }

    Path path() {
        return path;
    }

    long size() throws IOException {
        return channel.size();
    }

    /** Reads until the buffer is full or the file ends, and tells whether the buffer is full. */
    boolean read(ByteBuffer into, long position) throws IOException {
        for (long at = position; into.hasRemaining(); ) {
            int count = Uninterruptible.await(channel.read(into, at));
            if (count < 0) return false;
            at += count;
        }
        return true;
    }

    void write(ByteBuffer bytes, long position) throws IOException {
        for (long at = position; bytes.hasRemaining(); ) at += Uninterruptible.await(channel.write(bytes, at));
    }

    void sync() throws IOException {
        channel.force(true);
    }

    void truncate(long size) throws IOException {
        channel.truncate(size);
    }

    RecordFileException corrupt(String reason) {
        return new RecordFileException(RecordFileException.Code.CORRUPT, path, reason);
    }

    RecordFileException corrupt(long index, String reason) {
        return new RecordFileException(RecordFileException.Code.CORRUPT, path, index, reason);
    }

    RecordFileException incompatible(String reason) {
        return new RecordFileException(RecordFileException.Code.INCOMPATIBLE, path, reason);
    }

    /** Must be called only once. */
    @Override
    public void close() throws IOException {
        synchronized (OPEN_FILES) {
            try {
                if (lock != null) {
                    shared.isLocked = false;
                    lock.release();
                }
            } finally {
                if (--shared.users == 0) {
                    OPEN_FILES.remove(shared.key);
                    for (AsynchronousFileChannel open : shared.channels) open.close();
                }
            }
        }
    }
}
