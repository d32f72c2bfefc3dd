package fixrec;

import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.OptionalLong;

/** A record file, or one of its records, cannot be used. The message names the file and the cause. */
public final class RecordFileException extends FileSystemException {
    private static final long serialVersionUID = 1;
    private static final long NO_INDEX = -1;

    /** What is wrong with the file. */
    public enum Code {
        /** The file is empty, cut off or damaged, or is no record file. */
        CORRUPT,
        /** The file is sound, but this code cannot read it, or cannot write to it. */
        INCOMPATIBLE,
        /** A record's bytes are no value of its type. */
        INVALID_BYTES,
        /** Another writer has the file. */
        LOCKED
    }

    private final Code code;
    private final long index;

    RecordFileException(Code code, Path path, String reason) {
        super(path.toString(), null, reason);
        this.code = code;
        this.index = NO_INDEX;
    }

    RecordFileException(Code code, Path path, long index, String reason) {
        super(path.toString(), null, "record " + index + ": " + reason);
        this.code = code;
        this.index = index;
    }

    /** Gives the kind of fault. */
    public Code code() {
        return code;
    }

    /** Gives the index of the record at fault, if there is one. */
    public OptionalLong index() {
        return index == NO_INDEX ? OptionalLong.empty() : OptionalLong.of(index);
    }
}
