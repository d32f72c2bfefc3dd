package fixrec;

import static fixrec.PeerException.Code.PROTOCOL;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One side of a connection. It does no I/O: you carry its bytes. It offers only the version that
 * its protocol was generated from. Threads may share it, such as one that reads and others that send.
 *
 * @param <T> the protocol's generated interface
 */
public final class Peer<T> {
    /** By default a frame may be this much longer than the largest fixed part. */
    private static final int DEFAULT_TAIL_ROOM_BYTES = 16 * 1024 * 1024;
    private static final int FIRST_PARTIAL_BYTES = 64;
    /** Beyond this, the memory that a frame took is let go once it has been read. */
    private static final int LARGEST_KEPT_PARTIAL_BYTES = 256 * 1024;

    private final Protocol<T> protocol;
    private final int maxMessageBytes;
    /** This side's calls that have no answer yet, by id. The other side can add nothing to it. */
    private final Map<Long, FrameType<T>> unanswered = new HashMap<>();
    /** Up to its position, a copy of the start of one hello or frame whose rest is still to come. */
    private ByteBuffer partial = allocate(FIRST_PARTIAL_BYTES);
    private boolean ready;
    /** The fault in the input, after which this peer does nothing more. */
    private PeerException fault;
    private int nextId;

    /** Makes a peer whose frames may be 16 MiB longer than the protocol's largest fixed part. */
    public Peer(Protocol<T> protocol) {
        this(protocol, protocol.size + DEFAULT_TAIL_ROOM_BYTES);
    }

    /** Makes a peer that neither sends nor receives a frame of more than this many bytes. */
    public Peer(Protocol<T> protocol, int maxMessageBytes) {
        if (maxMessageBytes <= 0) {
            throw new IllegalArgumentException("maxMessageBytes: expected a number above 0, got " + maxMessageBytes);
        }
        this.protocol = protocol;
        this.maxMessageBytes = maxMessageBytes;
    }

    /** Gives the bytes to send first, without waiting for the other side. */
    public byte[] hello() {
        return protocol.hello.encode();
    }

    /** Tells whether the other side's hello is in and agreed with, so that frames can be sent. */
    public synchronized boolean isReady() {
        return ready;
    }

    /** Gives the id for a new call. It counts up, wraps at 2^32, and skips those of unanswered calls. */
    public synchronized long nextCallId() {
        long id;
        do {
            id = Integer.toUnsignedLong(nextId++);
        } while (unanswered.containsKey(id));
        return id;
    }

    /**
     * Gives the bytes of a frame. After an exception, the peer is as it was before.
     *
     * @throws IllegalArgumentException for a bad value, a frame that is too long, or a call with the
     *     id of one that is unanswered
     * @throws IllegalStateException before the other side's hello, and after a fault in the input
     */
    public synchronized byte[] send(T frame) {
        if (fault != null) throw new IllegalStateException("cannot send after a fault: " + fault.getMessage(), fault);
        if (!ready) throw new IllegalStateException("cannot send before the other side's hello has been received");
        FrameType<T> type = protocol.typeOf(frame);
        byte[] bytes = type.write(frame, maxMessageBytes);
        if (type.state() == FrameType.CALL) {
            long id = ((CallFrame) frame).id();
            if (unanswered.putIfAbsent(id, type) != null) {
                throw new IllegalArgumentException(type.path() + ": the call with id " + id + " is still unanswered");
            }
        }
        return bytes;
    }

    /** Gives the frames that the chunk completes. It may be cut anywhere, and reused afterwards. */
    public List<T> receive(byte[] chunk) throws PeerException {
        return receive(ByteBuffer.wrap(chunk));
    }

    /** Gives the frames that a part of an array completes. */
    public List<T> receive(byte[] chunk, int offset, int length) throws PeerException {
        return receive(ByteBuffer.wrap(chunk, offset, length));
    }

    /** Gives the frames that the buffer's remaining bytes complete, and moves its position to its limit. */
    public synchronized List<T> receive(ByteBuffer chunk) throws PeerException {
        checkNoFault();
        ByteBuffer in = chunk.slice().order(ByteOrder.LITTLE_ENDIAN);
        chunk.position(chunk.limit());
        List<T> frames = new ArrayList<>();
        try {
            while (in.hasRemaining()) {
                if (partial.position() > 0 || !takeInPlace(in, frames)) takeThroughPartial(in, frames);
            }
            return frames;
        } catch (PeerException e) {
            fault = e;
            throw e.after(frames);
        }
    }

    /** Says that the input is over. Throws unless it stopped after a whole hello or frame. */
    public synchronized void end() throws PeerException {
        checkNoFault();
        boolean isInside = partial.position() > 0;
        if (ready && !isInside) return;
        String place = ready ? "inside a frame" : (isInside ? "inside" : "before") + " the other side's hello";
        fault = new PeerException(PROTOCOL, "the input ended " + place);
        throw fault;
    }

    /** Throws the fault again, without the frames that came before it. */
    private void checkNoFault() throws PeerException {
        if (fault != null) throw new PeerException(fault.code(), fault.getMessage());
    }

    /** Takes the next hello or frame without a copy, and tells whether all of it was there. */
    private boolean takeInPlace(ByteBuffer in, List<T> frames) throws PeerException {
        int at = in.position();
        int size = sizeAt(in, at, in.remaining());
        if (size > in.remaining()) return false;
        take(in, at, size, frames);
        in.position(at + size);
        return true;
    }

    /** Adds to the partial hello or frame, and takes it once it is whole. */
    private void takeThroughPartial(ByteBuffer in, List<T> frames) throws PeerException {
        int size;
        while ((size = sizeAt(partial, 0, partial.position())) > partial.position()) {
            if (!in.hasRemaining()) return;
            int count = Math.min(size - partial.position(), in.remaining());
            // The room grows with the bytes that came, and never with a size that a frame claims.
            if (count > partial.remaining()) {
                int room = Math.min(size, Math.max(partial.position() + count, 2 * partial.capacity()));
                partial = allocate(room).put(partial.flip());
            }
            partial.put(in.slice(in.position(), count));
            in.position(in.position() + count);
        }
        take(partial, 0, size, frames);
        partial = partial.capacity() > LARGEST_KEPT_PARTIAL_BYTES ? allocate(FIRST_PARTIAL_BYTES) : partial.clear();
    }

    /** Gives the size of the hello or frame at an index, as far as the bytes that are there tell it. */
    private int sizeAt(ByteBuffer in, int at, int available) throws PeerException {
        if (!ready) return Hello.sizeAt(in, at, available);
        FrameType<T> type = protocol.typeAt(in, at, available);
        return type == null ? available + 1 : type.sizeAt(in, at, available, maxMessageBytes);
    }

    private void take(ByteBuffer in, int at, int size, List<T> frames) throws PeerException {
        if (!ready) {
            protocol.hello.checkAgainst(Hello.decode(in.slice(at, size)));
            ready = true;
            return;
        }
        FrameType<T> type = protocol.typeAt(in, at, size);
        T frame = type.read(in, at, size);
        if (type.isAnswer()) markAnswered(type, ((CallFrame) frame).id());
        frames.add(frame);
    }

    private void markAnswered(FrameType<T> answer, long id) throws PeerException {
        FrameType<T> call = unanswered.remove(id);
        if (call != null && call.number() == answer.number()) return;
        String owner = call == null ? "no unanswered call" : "a call of " + call.path();
        throw new PeerException(PROTOCOL, answer.path() + ": an answer has the id " + id + ", which is that of " + owner);
    }

    private static ByteBuffer allocate(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }
}
