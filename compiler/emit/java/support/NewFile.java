package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Makes a record file under a temporary name, so that its own name never leads to half a file. */
final class NewFile {
    private static final int NAME_DIGITS = 12;

    private NewFile() {}

    /** Gives the locked file, which has no records. Its name is durable once {@link #syncFolder} has run. */
    static Descriptor create(Path path, RecordType<?> type) throws IOException {
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) throw new FileAlreadyExistsException(path.toString());
        Path folder = path.toAbsolutePath().getParent();
        if (!Files.isDirectory(folder)) {
            throw new NoSuchFileException(path.toString(), null, "its folder does not exist");
        }
        Path temporary = temporaryIn(folder, digestOf(path.getFileName().toString()));
        removeIfAbandoned(temporary);
        Descriptor file;
        while ((file = claim(temporary, path)) == null) {
            temporary = temporaryIn(folder, HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()));
        }
        try {
            try {
                writeStart(file, type);
                giveName(temporary, path);
            } finally {
                Files.deleteIfExists(temporary);
            }
            return file;
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    /** Makes a name durable. Windows cannot open a folder, and has no need to. */
    static void syncFolder(Path folder) throws IOException {
        if (Uninterruptible.IS_WINDOWS) return;
        try (AsynchronousFileChannel channel = Uninterruptible.open(folder, Set.of(StandardOpenOption.READ))) {
            channel.force(true);
        }
    }

    private static Path temporaryIn(Path folder, String digits) {
        return folder.resolve(".fixrec-" + digits.substring(0, NAME_DIGITS) + ".tmp");
    }

    private static String digestOf(String name) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(name.getBytes(StandardCharsets.UTF_8));
            return HexFormat.of().formatHex(digest);
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JDK has SHA-256", e);
        }
    }

    private static void removeIfAbandoned(Path temporary) throws IOException {
        try (Descriptor abandoned = Descriptor.toWrite(temporary, temporary)) {
            Files.delete(abandoned.path());
        } catch (FileSystemException e) {
            // It is missing, in use or another user's. In the last two cases the caller picks another name.
        }
    }

    /** Makes and locks a temporary file, or gives null if another writer has its name. */
    private static Descriptor claim(Path temporary, Path path) throws IOException {
        try {
            Files.createFile(temporary);
        } catch (FileAlreadyExistsException e) {
            return null;
        }
        // Until it is locked, another writer can take it for abandoned, and put its own there.
        try {
            Descriptor file = Descriptor.toWrite(temporary, path);
            if (file.size() == 0) return file;
            file.close();
            return null;
        } catch (NoSuchFileException | RecordFileException e) {
            return null;
        }
    }

    private static void writeStart(Descriptor file, RecordType<?> type) throws IOException {
        byte[] layout = type.writing().layout();
        Header header = Header.first(type, layout);
        ByteBuffer start = ByteBuffer.allocate((int) header.dataOffset);
        for (int copy = 0; copy < 2; copy++) {
            start.put(copy * Header.PAGE, header.bytes(), 0, Header.SIZE);
            start.put((int) header.layoutPosition(copy), layout);
        }
        file.write(start, 0);
        file.sync();
    }

    private static void giveName(Path temporary, Path path) throws IOException {
        try {
            // Unlike a rename, a link cannot replace a file that another writer has just made.
            Files.createLink(path, temporary);
        } catch (FileAlreadyExistsException e) {
            throw new FileAlreadyExistsException(path.toString());
        } catch (FileSystemException | UnsupportedOperationException e) {
            // The file system has no hard links, so an empty file holds the name for a moment.
            Files.createFile(path);
            Files.move(temporary, path, StandardCopyOption.ATOMIC_MOVE);
        }
    }
}
