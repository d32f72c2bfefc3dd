package fixrec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.ToLongFunction;

/**
 * The bytes of a message, or of a call in one of its states.
 *
 * @param path the protocol's name and the message's, with which errors start
 * @param valueBytes the size of the value's fixed part
 * @param measure gives the size of a frame's tail, and is null if the type has none
 */
record FrameType<T>(
        String path,
        int number,
        int state,
        int valueBytes,
        Protocol.Reader<? extends T> reader,
        Protocol.Writer<T> writer,
        ToLongFunction<T> measure) {

    /** A message has no state and no id. */
    static final int MESSAGE = -1;
    static final int CALL = 0;
    static final int REPLY = 1;
    static final int FIRST_FAILURE = 2;
    static final int CANCEL = 5;

    static final int NUMBER_BYTES = 2;
    static final int STATE_AT = 2;
    private static final int ID_AT = 3;
    private static final int CALL_HEAD_BYTES = 7;
    private static final int TAIL_SIZE_BYTES = 4;
    private static final int MAX_TAIL_BYTES = 256 * 1024 * 1024;

    boolean isAnswer() {
        return state >= REPLY && state < CANCEL;
    }

    /** Gives the size of the frame at an index, as far as the bytes that are there tell it. */
    int sizeAt(ByteBuffer in, int at, int available, int maxBytes) throws PeerException {
        boolean statesTail = measure != null && available >= tailAt();
        long size = tailAt() + (statesTail ? Integer.toUnsignedLong(in.getInt(at + tailAt() - TAIL_SIZE_BYTES)) : 0);
        if (fits(size, maxBytes)) return (int) size;
        throw new PeerException(PeerException.Code.PROTOCOL, tooLong(size, maxBytes));
    }

    /** Reads a whole frame, whose size {@link #sizeAt} gave. */
    T read(ByteBuffer in, int at, int size) throws PeerException {
        long id = state == MESSAGE ? 0 : Integer.toUnsignedLong(in.getInt(at + ID_AT));
        ByteBuffer tail = measure == null ? null : in.slice(at + tailAt(), size - tailAt());
        T frame;
        try {
            frame = reader.read(in, at + valueAt(), tail, id);
        } catch (IllegalArgumentException e) {
            throw new PeerException(PeerException.Code.INVALID_BYTES, e.getMessage());
        }
        if (tail == null || !tail.hasRemaining()) return frame;
        throw new PeerException(
                PeerException.Code.INVALID_BYTES,
                path + ": expected a tail that its pointers use up, got " + tail.remaining() + " bytes left over");
    }

    byte[] write(T frame, int maxBytes) {
        long size = tailAt() + (measure == null ? 0 : measure.applyAsLong(frame));
        if (!fits(size, maxBytes)) throw new IllegalArgumentException(tooLong(size, maxBytes));
        ByteBuffer out = ByteBuffer.allocate((int) size).order(ByteOrder.LITTLE_ENDIAN);
        out.putShort(0, (short) number);
        if (frame instanceof CallFrame call) out.put(STATE_AT, stateOf(call)).putInt(ID_AT, idOf(call));
        ByteBuffer tail = null;
        if (measure != null) {
            tail = out.slice(tailAt(), (int) size - tailAt());
            out.putInt(tailAt() - TAIL_SIZE_BYTES, tail.limit());
        }
        if (writer != null) writer.write(out, valueAt(), tail, frame);
        return out.array();
    }

    private byte stateOf(CallFrame frame) {
        if (!(frame instanceof CallFrame.Failed failed)) return (byte) state;
        if (failed.failure() == null) throw new IllegalArgumentException(path + ": expected a failure, got null");
        return (byte) (FIRST_FAILURE + failed.failure().ordinal());
    }

    private int idOf(CallFrame frame) {
        if (frame.id() >>> Integer.SIZE == 0) return (int) frame.id();
        throw new IllegalArgumentException(path + ": expected an id from 0 to 4294967295, got " + frame.id());
    }

    private int valueAt() {
        return state == MESSAGE ? NUMBER_BYTES : CALL_HEAD_BYTES;
    }

    /** Gives where the tail starts, or where a frame without one ends. */
    private int tailAt() {
        return valueAt() + valueBytes + (measure == null ? 0 : TAIL_SIZE_BYTES);
    }

    private boolean fits(long size, int maxBytes) {
        return size <= maxBytes && size - tailAt() <= MAX_TAIL_BYTES;
    }

    private String tooLong(long size, int maxBytes) {
        String limit = size > maxBytes ? "maxMessageBytes is " + maxBytes : "a tail has at most 256 MiB";
        return path + ": the frame takes " + size + " bytes, and " + limit;
    }
}
