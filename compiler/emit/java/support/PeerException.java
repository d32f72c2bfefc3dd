package fixrec;

import java.io.IOException;
import java.util.List;

/** The other side has sent something that ends the conversation. */
public final class PeerException extends IOException {
    private static final long serialVersionUID = 1;

    /** What is wrong with the input. */
    public enum Code {
        /** The two sides have no protocol, version or layout in common. */
        INCOMPATIBLE,
        /** The bytes are no hello, or no frame that may come now. */
        PROTOCOL,
        /** A frame holds a value that its type does not allow. */
        INVALID_BYTES
    }

    private final Code code;
    private transient List<?> messages;

    PeerException(Code code, String message) {
        super(message);
        this.code = code;
    }

    /** Gives the kind of fault. */
    public Code code() {
        return code;
    }

    /** Gives the good messages, and frames of calls, that the same chunk completed before the fault. */
    public List<?> messages() {
        return messages == null ? List.of() : messages;
    }

    PeerException after(List<?> goodFrames) {
        messages = goodFrames;
        return this;
    }
}
