package fixrec;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.LongFunction;
import java.util.function.ToLongFunction;

/**
 * What a {@link Peer} knows of a protocol. Each generated protocol has one, as its constant
 * {@code PROTOCOL}. It never changes, so any number of peers can share it.
 *
 * @param <T> the protocol's generated interface
 */
public final class Protocol<T> {
    final Hello hello;
    /** The size of the largest frame, without its tail. */
    final int size;

    private final Map<Integer, FrameType<T>> typesByKey;
    private final Map<Class<?>, FrameType<T>> typesByClass;

    private Protocol(Builder<T> builder) {
        hello = builder.hello;
        size = builder.size;
        typesByKey = new HashMap<>(builder.typesByKey);
        typesByClass = new HashMap<>(builder.typesByClass);
    }

    /** Gives the type of the frame at an index, or null if the bytes that tell it are still to come. */
    FrameType<T> typeAt(ByteBuffer in, int at, int available) throws PeerException {
        if (available < FrameType.NUMBER_BYTES) return null;
        int number = in.getChar(at);
        FrameType<T> message = typesByKey.get(key(number, FrameType.MESSAGE));
        if (message != null) return message;
        FrameType<T> call = typesByKey.get(key(number, FrameType.CALL));
        if (call == null) {
            String version = "version " + hello.offers().get(0).version() + " of " + hello.name();
            throw new PeerException(PeerException.Code.PROTOCOL, version + " has no message number " + number);
        }
        if (available <= FrameType.STATE_AT) return null;
        int state = Byte.toUnsignedInt(in.get(at + FrameType.STATE_AT));
        if (state <= FrameType.CANCEL) return typesByKey.get(key(number, state));
        throw new PeerException(
                PeerException.Code.PROTOCOL, call.path() + ": expected a state from 0 to 5, got " + state);
    }

    FrameType<T> typeOf(T frame) {
        FrameType<T> type = frame == null ? null : typesByClass.get(frame.getClass());
        if (type != null) return type;
        throw new IllegalArgumentException(hello.name() + ": expected one of its frames, got " + frame);
    }

    /** A message's key is its number alone. */
    private static int key(int number, int state) {
        return (state - FrameType.MESSAGE) << Short.SIZE | number;
    }

    /** For generated code: makes a frame from the value at an index. */
    public interface Reader<F> {
        /** The tail is null if the value's type has none, and a message's id is 0. */
        F read(ByteBuffer buffer, int at, ByteBuffer tail, long id);
    }

    /** For generated code: writes a frame's value at an index. */
    public interface Writer<F> {
        /** The tail is null if the value's type has none. */
        void write(ByteBuffer buffer, int at, ByteBuffer tail, F frame);
    }

    /**
     * For generated code: how the value in one class of frames is stored. The writer is null if
     * there is no value, and the measure is null if it has no tail.
     */
    public record Form<F>(Class<F> type, int size, Reader<F> reader, Writer<F> writer, ToLongFunction<F> measure) {
        /** Describes a frame whose value has no tail. */
        public Form(Class<F> type, int size, Reader<F> reader, Writer<F> writer) {
            this(type, size, reader, writer, null);
        }

        /** Describes a frame without a value, which is made from its id. */
        public Form(Class<F> type, LongFunction<F> create) {
            this(type, 0, (buffer, at, tail, id) -> create.apply(id), null, null);
        }
    }

    /** For generated code: collects a protocol's messages and calls. */
    public static final class Builder<T> {
        private final Hello hello;
        private final int size;
        private final Map<Integer, FrameType<T>> typesByKey = new HashMap<>();
        private final Map<Class<?>, FrameType<T>> typesByClass = new HashMap<>();

        /** Starts a protocol that has no frames yet. */
        public Builder(String name, long version, String fingerprint, int size) {
            this.hello = new Hello(name, List.of(new Hello.Offer(version, fingerprint)));
            this.size = size;
        }

        /** Adds a message. */
        public void message(String name, int number, Form<? extends T> message) {
            add(name, number, FrameType.MESSAGE, message);
        }

        /** Adds a call, with the frames of all its states. */
        public <F extends T> void call(
                String name,
                int number,
                Form<? extends T> call,
                Form<? extends T> reply,
                Class<F> failed,
                BiFunction<Long, CallFrame.Failure, F> fail,
                Form<? extends T> cancel) {
            add(name, number, FrameType.CALL, call);
            add(name, number, FrameType.REPLY, reply);
            for (CallFrame.Failure failure : CallFrame.Failure.values()) {
                Form<F> form = new Form<>(failed, id -> fail.apply(id, failure));
                add(name, number, FrameType.FIRST_FAILURE + failure.ordinal(), form);
            }
            add(name, number, FrameType.CANCEL, cancel);
        }

        /** Gives the finished protocol. */
        public Protocol<T> build() {
            return new Protocol<>(this);
        }

        private <F extends T> void add(String name, int number, int state, Form<F> form) {
            Writer<T> writer = (buffer, at, tail, frame) -> form.writer.write(buffer, at, tail, form.type.cast(frame));
            ToLongFunction<T> measure = frame -> form.measure.applyAsLong(form.type.cast(frame));
            FrameType<T> type = new FrameType<>(
                    hello.name() + "." + name,
                    number,
                    state,
                    form.size,
                    form.reader,
                    form.writer == null ? null : writer,
                    form.measure == null ? null : measure);
            typesByKey.put(key(number, state), type);
            typesByClass.put(form.type, type);
        }
    }
}
